"""Worlds with a base in them, and ways to look at a result."""

import pytest

from tests.games.starbound.rules.worlds import findings, wired
from tests.samples.bases import EMPTY, column, land, write_planet
from tests.samples.starbound import entity, item, read_pairs
from tests.support import sbtool_json

GATE, GUARD = "a1" * 16, "b2" * 16
BUILT, DESTROYED = 65532, 65531
#: Holds all of the base but its far lamp.
BASE = "2,2,20,10"


def record(kind, **content):
    return {"id": f"{kind}Entity", "version": 1, "content": content}


def guard(x, y, unique_id=GUARD):
    storage = {"spawnPosition": [x - 8.0, y], "knows": {GATE: f"door-of-{GATE}"}}
    return record("Npc", uniqueId=unique_id, movementController={"position": [x, y]}, scriptStorage=storage)


def base_entities():
    return [
        wired("switch", 3, 4, outputs=[[[[6, 4], 0], [[70, 4], 0]]]),
        wired("lamp", 6, 4, inputs=[[[[3, 4], 0]]]),
        entity(
            "chest", 8, 4, items=[item("diamond", 3)], parameters={"owner": "c3" * 16}, orientationIndex=1
        ),
        entity("teleporter", 12, 4, GATE),
        record("Plant", tilePosition=[15, 4], pieces=[{"offset": [0.5, 1.0]}]),
        guard(4.5, 6.5),
        record("Stagehand", type="questlocation", position=[9.0, 9.0], uniqueId="d4" * 16),
    ]


def write_home(path, entities=None):
    """100 tiles wide. Planks lie at 3,3, a platform at 4,3, an endless pool at 5,3, and a root at 15,3."""
    first = land(
        0,
        0,
        base_entities() if entities is None else entities,
        EMPTY,
        foreground_material=column(EMPTY, {(3, 3): 44, (4, 3): 45, (15, 3): 8}),
        foreground_hue_shift=column(0, {(3, 3): 7}),
        background_material=column(EMPTY, {(6, 4): 44}),
        collision=column(1, {(3, 3): 5, (4, 3): 2, (15, 3): 5}),
        **{field: column(0, {(5, 3): 1}) for field in ("liquid", "liquid_level", "liquid_source")},
        rooted=column(0, {(15, 3): 1}),
        root_x=column(0, {(15, 3): 15}),
        root_y=column(0, {(15, 3): 4}),
        dungeon_id=column(65535, {(3, 3): 2}),
    )
    far = land(2, 0, [wired("farlamp", 70, 4, inputs=[[[[3, 4], 0]]])])
    return write_planet(path, [first, land(1, 0), far, land(3, 0)])


def write_away(path, entities=(), **columns):
    """Another planet, 110 tiles wide, of whose rows only the lowest is generated."""
    regions = [land(x, 0, entities if x == 1 else (), 22, block_biome=2, **columns) for x in range(4)]
    return write_planet(path, regions, seed=2, width=110)


def tile(path, x, y):
    return sbtool_json("world", "tiles", path, "--rect", f"{x},{y},1,1", "--json")[0]


def assert_tile(path, x, y, **wanted):
    found = tile(path, x, y)
    assert {field: found[field] for field in wanted} == pytest.approx(wanted)


def contents(path, *filters):
    rows = sbtool_json("world", "entities", path, "--json", "--records", *filters, exit_code=None)
    return [row["record"]["content"] for row in rows]


def named(path, name):
    return [content for content in contents(path) if content.get("name") == name]


def wires(content):
    nodes = [*content["inputWireNodes"], *content["outputWireNodes"]]
    return [tuple(connection[0]) for node in nodes for connection in node["connections"]]


def changed_regions(before, path):
    after = read_pairs(path)
    keys = (key for key in before | after if before.get(key) != after.get(key) and key[0] in (1, 2))
    return {(int.from_bytes(key[1:3]), int.from_bytes(key[3:])) for key in keys}


def change(*arguments, **options):
    """Run a `world` command, require a result without any finding, and give the report."""
    report = sbtool_json("world", *arguments, "--json", **options)
    if report["file"] and not report["dry_run"]:
        assert findings(report["file"]) == []
    return report
