"""Comparing any two files or folders."""
