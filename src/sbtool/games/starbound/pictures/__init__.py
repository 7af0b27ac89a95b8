"""Pictures of Starbound worlds: a `Scene` is painted in layers, a chunk at a time."""
