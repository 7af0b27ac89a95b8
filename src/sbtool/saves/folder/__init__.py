"""What a save folder is and holds: finding, recognising and listing it."""
