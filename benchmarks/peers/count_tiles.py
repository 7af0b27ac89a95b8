"""Count a world's tiles by foreground material with py-starbound."""

import json
import mmap
import sys
from collections import Counter

import starbound

with open(sys.argv[1], "rb") as file:
    world = starbound.World(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    world.read_header()
    counts = Counter()
    for region in list(world.get_all_regions_with_tiles()):
        counts.update(tile.foreground_material for tile in world.get_tiles(*region))
print(json.dumps([{"value": value & 0xFFFF, "count": count} for value, count in counts.items()]))
