"""Bytes to values and back. Nothing here prints, exits or imports click."""
