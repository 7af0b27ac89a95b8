"""Starbound: binary JSON, records, B-tree databases, worlds and paks. See docs/formats/starbound.md."""
