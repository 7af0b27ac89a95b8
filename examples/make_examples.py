"""Make garden.world and lantern.pak with sbtool's own writers: python examples/make_examples.py [FOLDER]"""

import sys
from pathlib import Path

import numpy as np

from sbtool.core.json_write import dumps
from sbtool.core.safe_write import Destination
from sbtool.core.source import Source
from sbtool.core.values import Value
from sbtool.formats.starbound.pak.folder import read_mod_folder
from sbtool.formats.starbound.pak.writer import write_pak
from sbtool.formats.starbound.world.build import build_world
from sbtool.formats.starbound.world.tile_layouts import (
    EMPTY_MATERIAL,
    NO_DUNGEON,
    NO_MOD,
    TILE_ROOTED,
    field_names,
)
from sbtool.formats.starbound.world.tiles import Column

HERE = Path(__file__).resolve().parent
WIDTH, HEIGHT = 384, 192
STONE, DIRT = 3, 8
WATER = 1
WATER_LINE = 104


def ground_level(x: Value) -> Value:
    turn = 2 * np.pi * x / WIDTH
    return np.rint(108 + 9 * np.sin(2 * turn) + 4 * np.sin(7 * turn)).astype(int)


def terrain() -> dict[str, Column]:
    """Each tile field for the whole world, indexed by y and x."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    depth = ground_level(x) - y
    ground = np.where(depth > 12, STONE, np.where(depth > 0, DIRT, EMPTY_MATERIAL))
    solid = depth > 0
    water = ~solid & (y < WATER_LINE)
    return {
        "foreground_material": ground,
        "background_material": ground,
        "liquid": water * WATER,
        "liquid_level": water * 1.0,
        "collision": np.where(solid, 5, 1),
    }


def entities() -> list[dict[str, Value]]:
    def item(name: str, count: int) -> dict[str, Value]:
        return {"id": "Item", "version": 8, "content": {"name": name, "count": count, "parameters": {}}}

    def thing(name: str, x: int, **more: Value) -> dict[str, Value]:
        content = {
            "name": name,
            "tilePosition": [x, int(ground_level(x))],
            "parameters": {},
            "uniqueId": None,
        }
        return {"id": "ObjectEntity", "version": 8, "content": content | more}

    return [
        thing("woodenchest", 70, items=[item("diamond", 12), None, item("torch", 40)], uniqueId="home-chest"),
        thing("campfire", 76),
        thing("teleporter", 84, uniqueId="garden-gate"),
    ]


def garden_dump() -> dict[str, Value]:
    fields = terrain()
    blank = dict.fromkeys(field_names(TILE_ROOTED), 0)
    blank |= {"foreground_mod": NO_MOD, "background_mod": NO_MOD, "dungeon_id": NO_DUNGEON}
    regions = [
        {
            "x": x // 32,
            "y": y // 32,
            "tiles": blank | {name: field[y : y + 32, x : x + 32].ravel() for name, field in fields.items()},
            "entities": [
                entity
                for entity in entities()
                if [number // 32 for number in entity["content"]["tilePosition"]] == [x // 32, y // 32]
            ],
        }
        for x in range(0, WIDTH, 32)
        for y in range(0, HEIGHT, 32)
    ]
    coordinate = {"location": [120, -45, 7], "planet": 2, "satellite": 0}
    metadata = {
        "playerStart": [80.0, float(ground_level(80) + 2)],
        "protectedDungeonIds": [0, 65524],
        "worldProperties": {},
        "worldTemplate": {
            "size": [WIDTH, HEIGHT],
            "seed": -4_611_686_018_427_387_905,
            "celestialParameters": {"name": "Larch Hollow ^green;I^white;", "coordinate": coordinate},
            "worldParameters": {"typeName": "garden", "primaryBiome": "garden", "threatLevel": 1.0},
        },
    }
    record = {"id": "WorldMetadata", "version": 26, "content": metadata}
    return {"width": WIDTH, "height": HEIGHT, "metadata": record, "regions": regions}


def make_examples(folder: Path) -> None:
    build_world(
        Source.from_bytes(dumps(garden_dump()), "garden"), Destination(folder / "garden.world", force=True)
    )
    mod = read_mod_folder(HERE / "lantern")
    write_pak(Destination(folder / "lantern.pak", force=True), mod.metadata, mod.contents(lambda count: None))


if __name__ == "__main__":
    make_examples(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE)
