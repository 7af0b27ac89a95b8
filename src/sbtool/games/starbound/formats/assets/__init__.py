"""The game's assets, as far as they give names and colours to the ids in tiles."""
