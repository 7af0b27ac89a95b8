"""Shaded views of things that are built of blocks."""
