"""Copying, rolling back, replacing and resetting areas of a world that holds the wrong values."""

from pathlib import Path

from fuzz.layers import as_text, cases
from tests.samples.bases import EMPTY, column, land, write_planet
from tests.samples.starbound import entity

CLEAR = "--set foreground_material=empty --set background_material=empty"
ACTIONS = [
    "world copy FILE base.world --rect -10,0,50,20 --to 20,10 --json -o out/pasted",
    "world copy base.world FILE --rect 0,0,20,20 --to 90,3 --keep-ground -o out/pasted",
    "world copy FILE base.world --rect 0,0,20,20 --json -o out/rolled",
    "world copy base.world FILE --rect 0,0,20,20 -o out/rolled",
    f"world replace FILE --rect 0,0,9,9 {CLEAR} -o out/cleared",
    "world replace FILE --where collision=5 --set foreground_material=22 --set foreground_mod=1 -o out/swap",
    "world reset FILE --rect 0,0,9,9 --force --json -o out/reset",
]


def make_cases():
    script = {"spawnPosition": [6.5, 4.0], "friend": "a" * 32}
    things = [
        entity("switch", 3, 4, "a" * 32, outputWireNodes=[{"connections": [[[40, 4], 0]]}]),
        {"id": "NpcEntity", "version": 11, "content": {"position": [6.5, 4.0], "scriptStorage": script}},
    ]
    lamp = entity("lamp", 40, 4, "lamp", inputWireNodes=[{"connections": [[[3, 4], 0]]}])
    regions = [
        land(0, 0, things, foreground_material=column(8, {(3, 4): 65500})),
        land(1, 0, [lamp], EMPTY, 2),
    ]
    ocean = [{"yStart": 0, "boundaries": [50], "cells": [{"oceanLiquid": 1, "oceanLiquidLevel": 20}, {}]}]
    for name in ("base.world", "other.world"):
        write_planet(Path(name), regions, layers=ocean)
    return cases("other.world", ACTIONS, as_text("world dump", "world build"))
