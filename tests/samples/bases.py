"""Worlds to copy between: a moon, a ship, and the garden after a griefer's visit."""

import numpy as np

from tests.samples.starbound import EXAMPLES, entity, item, region, write_world
from tests.support import sbtool

EMPTY, NULL, HULL, NONE = 65535, 65534, 65533, 65535
BIOMES = [
    {"mainBlock": 8, "materialHueShift": 40, "surfacePlaceables": {"grassMod": 1}},
    {"mainBlock": 22, "materialHueShift": 90},
]


def populate(folder):
    regions = [land(x, y, material=71 if y < 2 else EMPTY) for x in range(5) for y in range(3)]
    write_planet(folder / "moon.world", regions, width=160)
    write_ship(folder / "hero.shipworld")
    flood = ["--set", "foreground_material=empty", "--set", "liquid=8", "--rect", "64,114,20,16"]
    sbtool("world", "replace", EXAMPLES / "garden.world", *flood, "-o", folder / "griefed.world")


def land(x, y, entities=(), material=8, level=4, version=418, **columns):
    """A region of one material in both layers."""
    fields = {
        **dict.fromkeys(("foreground_material", "background_material"), material),
        **dict.fromkeys(("foreground_mod", "background_mod", "dungeon_id"), NONE),
        "collision": {EMPTY: 1, NULL: 0}.get(material, 5),
        "block_biome": int(level > 0),
    }
    return region(x, y, list(entities), version, **fields | columns) | {"generation_level": level}


def column(default, values):
    """A field of a region, from its values by `(x, y)` in the region."""
    grid = np.full((32, 32), default, object)
    for (x, y), value in values.items():
        grid[y, x] = value
    return grid.ravel().tolist()


def write_planet(path, regions, seed=1, width=100, height=96, **layout):
    template = {
        "seed": seed,
        "celestialParameters": {
            "name": f"Planet {seed}",
            "coordinate": {"location": [seed, 0, 0], "planet": 1},
        },
        "worldParameters": {"typeName": "moon", "primaryBiome": "moon", "threatLevel": 1.0},
        "regionData": {"biomes": BIOMES, **layout},
    }
    return write_world(path, regions, {"playerStart": [5.0, 70.0], "worldTemplate": template}, width, height)


def write_ship(path, level=3):
    """A room from 4,4 to 19,11, whose floor and ceiling are hull, with a shut door."""
    hull = {(x, y): HULL for x in range(4, 20) for y in (4, 11)}
    door = {(4, y): 65500 for y in range(5, 11)}
    things = [
        entity("door", 4, 5),
        entity("techstation", 8, 5, "techstation"),
        entity("shiplocker", 12, 5, items=[item("diamond", 3)]),
    ]
    room = land(
        0,
        0,
        things,
        foreground_material=column(EMPTY, hull | door),
        background_material=column(EMPTY, {(x, y): 44 for x in range(4, 20) for y in range(5, 11)} | hull),
        collision=column(1, dict.fromkeys(hull | door, 5)),
        block_biome=0,
    )
    properties = {"ship.level": level, "ship.fuel": 100}
    template = {"seed": 77, "size": [128, 96]}
    return write_world(
        path, [room], {"playerStart": [10.0, 7.5], "worldProperties": properties, "worldTemplate": template}
    )
