"""Builds kept in one file: Sponge, litematic, structure, MCEdit, Bedrock. `files.py` is the way in."""
