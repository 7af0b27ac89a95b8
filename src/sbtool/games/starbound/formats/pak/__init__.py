"""Asset paks: reading, unpacking and packing."""
