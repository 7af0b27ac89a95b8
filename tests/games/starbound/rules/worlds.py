"""Small worlds that keep every rule until a test breaks one."""

from examples import blank_records as blank
from tests.samples.starbound import entity, item, region, write_world
from tests.support import sbtool_json


def metadata(biomes=2, **template):
    layout = {"biomes": [{"baseName": f"biome{number}"} for number in range(biomes)]}
    return {"playerStart": [5.0, 5.0], "worldTemplate": {"regionData": layout, **template}}


def ground(x, y, entities=None, **columns):
    return region(x, y, entities or [], **{"collision": 5, "block_biome": 1, **columns})


def world_of(path, *regions, content=None, width=320):
    return write_world(path, list(regions), content or metadata(), width=width)


def wired(name, x, y, inputs=(), outputs=()):
    def nodes(lists):
        return [{"state": False, "connections": connections} for connections in lists]

    return entity(name, x, y, inputWireNodes=nodes(inputs), outputWireNodes=nodes(outputs))


def circuit(from_node=0, to_node=0):
    """A switch and a lamp that are five regions apart."""
    switch = wired("switch", 3, 4, outputs=[[[[170, 4], to_node]]])
    lamp = wired("lamp", 170, 4, inputs=[[[[3, 4], from_node]]])
    return ground(0, 0, [switch]), ground(5, 0, [lamp])


def npc(x, y, unique_id="crew"):
    content = {"uniqueId": unique_id, "movementController": {"position": [x, y]}}
    return {"id": "NpcEntity", "version": 11, "content": content}


def item_drop(x, y):
    content = blank.filled(blank.ITEM_DROP, {"item": item("sand"), "position": [x, y]})
    return {"id": "ItemDropEntity", "version": 4, "content": content}


def findings(path):
    return sbtool_json("check", path, "--json", exit_code=None)["findings"]


def entities_of(path):
    """Each entity's unique id and region, by its position."""
    rows = sbtool_json("world", "entities", path, "--json")
    return {(row["x"], row["y"]): (row["unique_id"], tuple(row["region"])) for row in rows}
