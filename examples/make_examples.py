"""Make garden.world and lantern.pak with sbtool's own writers: python examples/make_examples.py [FOLDER]

The planet is made with whole numbers alone, so that it is the same on every machine and with every numpy.
"""

import hashlib
import sys
from pathlib import Path

import numpy as np
from blank_records import CONTAINER, MONSTER, NPC, OBJECT, PLANT, SKY_COLORS, filled, metadata

from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.games.starbound.formats.pak.folder import read_mod_folder
from sbtool.games.starbound.formats.pak.writer import write_pak
from sbtool.games.starbound.formats.world.build import build_world
from sbtool.games.starbound.formats.world.entities import position_of
from sbtool.games.starbound.formats.world.tile_layouts import EMPTY_MATERIAL as AIR
from sbtool.games.starbound.formats.world.tile_layouts import NO_DUNGEON, NO_MOD, TILE_ROOTED, field_names
from sbtool.games.starbound.formats.world.tiles import Column

HERE = Path(__file__).resolve().parent
WIDTH, HEIGHT = 384, 192
Y, X = np.mgrid[:HEIGHT, :WIDTH]

STONE, DIRT, GRAVEL, SAND, OBSIDIAN, CLAY, SLATE, BRICK, WOOD = 3, 8, 11, 22, 36, 52, 71, 146, 44
GRASS, COPPER, COAL, DIAMOND, GOLD, SILVER = 1, 10, 11, 16, 17, 22
WATER, LAVA = 1, 8
RED, BLUE = 1, 2
KEEP, BUILT, DUG = 0, 65532, 65531
WATER_LINE, LAVA_LINE = 114, 11

# The heights between which each ore lies, and how rare it is.
ORES = {
    COAL: (80, 135, 216),
    COPPER: (55, 110, 212),
    SILVER: (40, 75, 214),
    GOLD: (15, 55, 214),
    DIAMOND: (5, 32, 216),
}
# The height of the ground at every 16th x.
SKYLINE = (
    132, 137, 127, 118, 118, 118, 118, 117, 105, 96, 98, 109,
    119, 131, 145, 150, 138, 127, 124, 124, 124, 121, 119, 124,
)  # fmt: skip
# Each tree's x and height.
TREES = (
    (6, 13), (20, 18), (34, 11), (45, 16), (106, 14), (193, 12), (205, 19),
    (219, 13), (236, 16), (252, 10), (268, 17), (336, 12), (350, 20), (366, 14),
)  # fmt: skip
# The game's own pictures for the foot, the top and the leaves of a plant.
TREE_IMAGES = ("forest/stem/something/base1", "forest/stem/something/crown1", "forest/foliage/hanging/crown1")
VINE_IMAGES = (
    "forestceiling/stems/vine3/vinebase1",
    "forestceiling/stems/vine3/vineend1",
    "forestceiling/foliage/starry/end1",
)

# In a plan, "#" is a block, "%" a brick, "^" a roof tile, "=" a platform, "." a wall behind and "o" a window.
HOUSE = """
             ^^^^     %%
           ^^^^^^^^   %%
         ^^^^....^^^^ %%
       ^^^^...oo...^^^^%
     ^^^^.....oo.....^^^^
   ^^^^................^^^^
 ^^^^#########====#######^^^^
^^^ #....................# ^^^
    #....................#^^^^^^^
    #..ooo..........ooo..#      #
    #..ooo..........ooo...      .
    #.....................      .
    #.....................      .
    #.....................      .
  %%%%%%%%%%%%%%%%%===%%%%%%%%%%%%
"""
TOWER = """
       ^
      ^^^
     ^^^^^
    ^^^^^^^
   ^^^^^^^^^
  ^^^^^^^^^^^
 ^^^^^^^^^^^^^
  %%.......%%
  %%..ooo..%%
  %%..ooo..%%
  %%.......%%
 %%%%%===%%%%%
  %%.......%%
  %%.......%%
  %%...o...%% %% %% %% %% %%
  %%...o...%%%%%%%%%%%%%%%%%
  %%.......%%%%%%%%%%%%%%%%%
  %%%%===%%%%.............%%
  %%..............o...o...%%
  ................o...o...%%
  ........................%%
  ........................%%
  ........................%%
%%%%%%===%%%%%%%%%%%%%%%%%%%%%
"""
# The keep's cellars and the ways between them: x, y, width and height.
CELLARS = (
    (294, 96, 3, 27), (276, 96, 44, 8), (313, 78, 3, 18),
    (300, 76, 42, 9), (268, 76, 20, 11), (288, 76, 12, 5),
)  # fmt: skip
MINE = ((77, 84, 3, 33), (54, 84, 50, 4), (101, 60, 3, 24), (101, 60, 70, 4))


def smooth(low: Value, high: Value, step: Value, steps: int) -> Value:
    """From `low` to `high` along an S-shaped curve."""
    return low + (high - low) * step * step * (3 * steps - 2 * step) // steps**3


def ground_level(x: Value) -> Value:
    heights = np.array([*SKYLINE, SKYLINE[0]], np.int64)
    left, right, step = heights[x // 16], heights[x // 16 + 1], x % 16
    return (smooth(left, right, step, 16) + left + (right - left) * step // 16 + 1) // 2


def noise(name: str, *sizes: int) -> Column:
    """Blobs of values from 0 to 255 that join up around the planet, as an average over blobs of each size."""
    total = np.zeros((HEIGHT, WIDTH), np.int64)
    for across in sizes:
        up = max(across * 2 // 3, 2)
        shape = HEIGHT // up + 2, WIDTH // across
        random = hashlib.shake_128(f"{name} {across}".encode()).digest(shape[0] * shape[1])
        corners = np.frombuffer(random, np.uint8).reshape(shape).astype(np.int64)
        left, right = X // across, (X // across + 1) % shape[1]
        low, high = (
            smooth(corners[row, left], corners[row, right], X % across, across)
            for row in (Y // up, Y // up + 1)
        )
        total += smooth(low, high, Y % up, up) * across
    return total // sum(sizes)


def grotto() -> Column:
    """Negative inside the great cave with the pool, and growing with the distance from it."""
    return (X - 196) ** 2 + 6 * (Y - 58) ** 2 - 4 * noise("grotto", 12, 6) - 500


class Planet:
    """Each tile field for the whole world, indexed by y and x."""

    def __init__(self) -> None:
        self.depth = ground_level(X) - Y
        wobble = (noise("strata", 32, 12, 4) - 128) // 5
        is_shore = (X > 112) & (X < 192) & (self.depth < np.minimum(7 + wobble // 5, 192 - X))
        strata = [
            (self.depth <= 0, AIR),
            (is_shore, SAND),
            (26 + wobble > Y, OBSIDIAN),
            (58 - wobble > Y, SLATE),
            ((noise("gravel", 16, 6) > 180) & (self.depth > 6), GRAVEL),
            (Y + self.depth // 3 < 98 + wobble, STONE),
            ((noise("clay", 24, 6) > 160) & (self.depth > 4), CLAY),
        ]
        self.back = np.select(*zip(*strata, strict=True), DIRT)
        self.front = np.where(self._caves() & (grotto() > 500) | (grotto() < 0), AIR, self.back)
        self.paint, self.dungeon = np.zeros_like(X), np.full_like(X, NO_DUNGEON)
        self.is_platform = np.zeros_like(X, bool)
        self._dig(CELLARS, KEEP, lining=BRICK)
        self._dig(MINE, DUG)
        self._build(HOUSE, 58, 117, WOOD, RED, BUILT)
        self._build(TOWER, 288, 123, BRICK, BLUE, KEEP)

    def _caves(self) -> Column:
        tunnels = (abs(noise("tunnels", 48, 16, 6) - 128) < 8) & (self.depth > 14)
        halls = noise("halls", 32, 12, 4) > 182 + np.maximum(Y - 70, 0)
        lava_sea = noise("roof", 32, 8, 3) // 6 - 3 > Y
        return tunnels | halls | (lava_sea & (noise("floor", 16, 6) // 40 - 2 < Y))

    def _dig(self, rooms: Value, dungeon: int, lining: int | None = None) -> None:
        for x, y, width, height in rooms if lining else ():
            walls = slice(y - 2, min(y + height + 2, 123)), slice(x - 2, x + width + 2)
            self.front[walls], self.back[walls], self.dungeon[walls] = lining, lining, dungeon
        for x, y, width, height in rooms:
            room = slice(y, y + height), slice(x, x + width)
            self.front[room], self.dungeon[room] = AIR, dungeon
        for x, y, width, height in (room for room in rooms if room[2] < room[3]):
            rungs = slice(y + 4, y + height, 4), slice(x, x + width)
            self.front[rungs], self.is_platform[rungs] = WOOD, True

    def _build(self, plan: str, left: int, bottom: int, material: int, roof_paint: int, dungeon: int) -> None:
        fronts = {"#": material, "^": material, "=": WOOD, "%": BRICK}
        for y, line in enumerate(reversed(plan.strip("\n").split("\n")), bottom):
            for x, mark in enumerate(line, left):
                if mark != " ":
                    self.front[y, x], self.back[y, x] = (
                        fronts.get(mark, AIR),
                        AIR if mark == "o" else material,
                    )
                    self.paint[y, x], self.dungeon[y, x] = roof_paint * (mark == "^"), dungeon
                    self.is_platform[y, x] = mark == "="

    def _mods(self) -> Column:
        veins = [
            (noise(f"ore {ore}", 6, 3) > rarity) & (low < Y) & (high > Y) & (self.depth > 5)
            for ore, (low, high, rarity) in ORES.items()
        ]
        is_turf = (self.front == DIRT) & (self.depth <= 1 + noise("turf", 2) // 100)
        mods = np.select([is_turf, *veins], [GRASS, *ORES], NO_MOD)
        return np.where((self.front == AIR) | (self.dungeon != NO_DUNGEON), NO_MOD, mods)

    def fields(self) -> dict[str, Column]:
        is_open = self.front == AIR
        is_lake = (self.depth <= 0) & (Y < WATER_LINE)
        is_pool = (grotto() < 0) & (Y < 55)
        liquid = is_open * np.select([is_lake | is_pool, Y < LAVA_LINE], [WATER, LAVA], 0)
        return {
            "foreground_material": self.front,
            "foreground_color": self.paint,
            "foreground_mod": self._mods(),
            "background_material": self.back,
            "liquid": liquid,
            "liquid_level": (liquid > 0) * 1.0,
            "collision": np.select([is_open, self.is_platform], [1, 2], 5),
            "dungeon_id": self.dungeon,
        }


def record(identifier: str, version: int, **content: Value) -> dict[str, Value]:
    return {"id": identifier, "version": version, "content": content}


def item(name: str, count: int) -> dict[str, Value]:
    return record("Item", 8, name=name, count=count, parameters={})


def thing(name: str, x: int, y: int, **more: Value) -> dict[str, Value]:
    content = {"name": name, "tilePosition": [x, y], "parameters": {}, "uniqueId": None} | more
    return record("ObjectEntity", 9, **filled(CONTAINER if "items" in more else OBJECT, content))


def npc(name: str, job: str, x: float, y: float) -> dict[str, Value]:
    variant = {"typeName": job, "humanoidIdentity": {"name": name}, "seed": int(x)}
    content = {"npcVariant": variant, "movementController": {"position": [x, y]}}
    return record("NpcEntity", 10, **filled(NPC, content))


def monster(kind: str, x: float, y: float) -> dict[str, Value]:
    content = {"monsterVariant": {"type": kind}, "movementState": {"position": [x, y]}}
    return record("MonsterEntity", 5, **filled(MONSTER, content))


def plant(x: int, y: int, height: int, foliage: str) -> dict[str, Value]:
    """A tree, or a vine if its height is negative."""
    parts = zip((1, 1, 2), (0, height, height), VINE_IMAGES if height < 0 else TREE_IMAGES, strict=True)
    pieces = [
        {"kind": kind, "offset": [0.0, float(up)], "image": f"/plants/trees/{image}.png"}
        for kind, up, image in parts
    ]
    sapling = {"stemName": "vine" if height < 0 else "larch", "foliageName": foliage}
    content = {"tilePosition": [x, y], "ceiling": height < 0, "pieces": pieces, "saplingDropConfig": sapling}
    return record("PlantEntity", 3, **filled(PLANT, content))


def entities(planet: Planet) -> list[dict[str, Value]]:
    trees = [plant(x, int(ground_level(x)) - 1, height, f"leaves{x % 4}") for x, height in TREES]
    grotto_roof = {x: 58 + int((planet.front[58:, x] != AIR).argmax()) - 1 for x in range(178, 216, 5)}
    return [
        thing(
            "woodenchest",
            70,
            118,
            items=[item("diamond", 12), None, item("torch", 40)],
            uniqueId="home-chest",
        ),
        thing("woodenbed", 67, 126),
        thing("oillantern1", 73, 122),
        thing("campfire", 98, 118),
        thing("teleporter", 86, 118, uniqueId="garden-gate"),
        thing("torch", 60, 86),
        thing("torch", 132, 62),
        thing("miningchest", 55, 84, items=[item("copperore", 86), item("coalore", 140), item("rope", 9)]),
        thing("brazier", 305, 125),
        thing("brazier", 284, 98),
        thing("brazier", 308, 98),
        thing("brazier", 328, 78),
        thing("brazier", 278, 78),
        thing("tombchest", 271, 76, items=[item("goldbar", 7), item("money", 450), item("ancientkey", 1)]),
        npc("Maren", "villager", 82.0, 120.5),
        npc("Old Tobin", "merchant", 112.0, 119.5),
        npc("Sergeant Ash", "guard", 300.0, 126.5),
        monster("batong", 200.0, 61.0),
        *trees,
        *(plant(x, y, -3 - x * 7 % 5, "moss") for x, y in grotto_roof.items()),
    ]


def garden_dump() -> dict[str, Value]:
    planet = Planet()
    fields, everyone = planet.fields(), entities(planet)
    blank = dict.fromkeys(field_names(TILE_ROOTED), 0) | {"background_mod": NO_MOD}
    regions = [
        {
            "x": x // 32,
            "y": y // 32,
            "tiles": blank | {name: field[y : y + 32, x : x + 32].ravel() for name, field in fields.items()},
            "entities": [
                entity
                for entity in everyone
                if [number // 32 for number in position_of(entity["content"])] == [x // 32, y // 32]
            ],
        }
        for x in range(0, WIDTH, 32)
        for y in range(0, HEIGHT, 32)
    ]
    coordinate = {"location": [120, -45, 7], "planet": 2, "satellite": 0}
    parameters = {"typeName": "garden", "primaryBiome": "garden", "threatLevel": 1.0}
    content = {
        "playerStart": [80.0, 120.0],
        "protectedDungeonIds": [0, 65524],
        "worldProperties": {},
        "worldTemplate": {
            "size": [WIDTH, HEIGHT],
            "seed": -4_611_686_018_427_387_905,
            "celestialParameters": {"name": "Larch Hollow ^green;I^white;", "coordinate": coordinate},
            "worldParameters": parameters | {"surfaceLayer": {"layerBaseHeight": 118}},
            "skyParameters": {
                "seed": 1,
                "dayLength": 900.0,
                "skyType": "atmospheric",
                "skyColoring": SKY_COLORS,
            },
        },
    }
    whole = record("WorldMetadata", 26, **filled(metadata(WIDTH, HEIGHT), content))
    return {"width": WIDTH, "height": HEIGHT, "metadata": whole, "regions": regions}


def make_examples(folder: Path) -> None:
    build_world(
        Source.from_bytes(dumps(garden_dump()), "garden"), Destination(folder / "garden.world", force=True)
    )
    mod = read_mod_folder(HERE / "lantern")
    write_pak(Destination(folder / "lantern.pak", force=True), mod.metadata, mod.contents(lambda count: None))


if __name__ == "__main__":
    make_examples(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE)
