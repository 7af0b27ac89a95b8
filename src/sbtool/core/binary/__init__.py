"""Bytes: a cursor that checks its bounds, compression, and Java's strings."""
