"""Rescuing a damaged world or other database."""
