"""Finding the current pairs of a damaged BTreeDB5 file. docs/check-and-repair.md gives the reasoning."""
