"""Changing an area of a world: copying it, rolling it back, replacing its tiles, resetting it."""
