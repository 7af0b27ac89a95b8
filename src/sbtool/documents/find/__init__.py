"""Searching any files and folders."""
