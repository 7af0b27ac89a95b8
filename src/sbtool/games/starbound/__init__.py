"""Starbound."""
