"""StarMade."""
