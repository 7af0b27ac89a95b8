"""Bringing a folder to a new state atomically, through a journal."""
