"""Starbound's files, as the general commands see them."""
