"""Java worlds as folders: their dimensions, regions and players."""
