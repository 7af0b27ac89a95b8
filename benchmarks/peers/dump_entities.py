"""Print a world's entities as JSON with py-starbound."""

import json
import mmap
import struct
import sys

import starbound

ENTITIES = 2

with open(sys.argv[1], "rb") as file:
    world = starbound.World(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    world.read_header()
    regions = []
    for kind, x, y in [struct.unpack(">BHH", key) for key in world.get_all_keys()]:
        if kind == ENTITIES:
            records = world.get_entities(x, y)
            entities = [{"id": name, "version": version, "content": data} for name, version, data in records]
            regions.append({"x": x, "y": y, "entities": entities})
print(json.dumps({"regions": regions}))
