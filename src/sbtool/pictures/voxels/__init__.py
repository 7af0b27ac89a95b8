"""Shaded views and 3D models of things that are built of blocks."""
