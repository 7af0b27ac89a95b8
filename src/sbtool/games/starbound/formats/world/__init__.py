"""Worlds and ships: the keys and values inside their database."""
