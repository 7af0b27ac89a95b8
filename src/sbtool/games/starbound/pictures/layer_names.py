"""The layers of a map, from back to front. Commands read this at start-up, so it imports nothing."""

TERRAIN = ("sky", "background", "trees", "plants", "objects", "foreground", "ores", "liquids")
#: At one pixel a tile these are specks, and reading them takes longer than all the rest.
SMALL_THINGS = ("plants", "objects")
OVERLAYS = ("dungeons", "built", "entities")
LAYERS = (*TERRAIN, *OVERLAYS)
