"""Worlds, saves folders and servers: where they are, and what they hold."""
