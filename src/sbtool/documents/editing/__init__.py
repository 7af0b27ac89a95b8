"""Changing the values of any file, in their stored types."""
