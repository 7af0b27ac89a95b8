"""Repairing a save folder from earlier copies of its files."""
