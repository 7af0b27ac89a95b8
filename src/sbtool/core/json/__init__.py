"""JSON that loses nothing: reading, writing, patching and taking fields out of it."""
