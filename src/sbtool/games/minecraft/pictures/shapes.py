"""Rough shapes for the blocks that are not cubes, as boxes in sixteenths of a block."""

from __future__ import annotations

from sbtool.games.minecraft.pictures.colors import Name
from sbtool.games.minecraft.schematics.model import Block

#: The lowest x, y and z, then the highest.
Box = tuple[int, int, int, int, int, int]
Properties = dict[str, str]

CUBE: tuple[Box, ...] = ((0, 0, 0, 16, 16, 16),)
#: Clockwise from above. Shapes are given facing the first.
_COMPASS = ("north", "east", "south", "west")
_PLAIN: dict[Box, str] = {
    (0, 0, 0, 16, 1, 16): "carpet rail plate lily_pad waterlily petals litter wildflowers",
    (4, 0, 4, 12, 1, 12): "redstone_wire tripwire",
    (0, 0, 0, 16, 3, 16): "repeater comparator daylight",
    (0, 0, 0, 16, 8, 16): "bed campfire stonecutter cake sensor",
    (1, 0, 1, 15, 14, 15): "chest anvil",
    (7, 0, 7, 9, 11, 9): "torch lever candle",
    (6, 0, 6, 10, 16, 10): "chain rod bamboo sugar_cane reeds pointed brewing",
    (4, 0, 4, 12, 8, 12): "lantern skull head pot potted bell pickle bud cluster cocoa",
    (6, 0, 6, 10, 3, 10): "button",
    (5, 0, 5, 11, 9, 11): """
        short_grass tall_grass tallgrass dry_grass fern sapling bush poppy dandelion tulip orchid allium bluet
        daisy cornflower lily lilac peony sunflower flower plant mushroom fungus roots sprouts fan cobweb fire
    """,
    (2, 0, 2, 14, 9, 14): "wheat carrots potatoes beetroots nether_wart",
}
_WHOLE = ("block", "planks", "sea_lantern", "jack_o_lantern", "piston", "mushroom_stem", "mosaic", "double")
_ON_A_WALL = ("ladder", "vine", "lichen")


def boxes_of(block: Block) -> tuple[Box, ...]:
    name, properties = Name(block.name), {key: str(value) for key, value in block.properties}
    facing = properties.get("facing", "north")
    if name.has("slab") and not name.has("double"):
        half = {"top": (0, 8, 0, 16, 16, 16), "double": CUBE[0]}
        return (half.get(properties.get("type", ""), (0, 0, 0, 16, 8, 16)),)
    if name.has("stairs"):
        return _facing(facing, *_stairs(properties))
    if name.has("trapdoor") and properties.get("open") != "true":
        return ((0, 13, 0, 16, 16, 16) if properties.get("half") == "top" else (0, 0, 0, 16, 3, 16),)
    if name.has("door", "trapdoor"):
        return _facing(facing, (0, 0, 13, 16, 16, 16))
    if name.has("gate"):
        return _facing(facing, (0, 5, 7, 16, 15, 9))
    if name.has("sign", "banner"):
        standing = ((7, 0, 7, 9, 8, 9), (1, 8, 7, 15, 16, 9))
        return _facing(facing, (1, 4, 14, 15, 12, 16)) if name.has("wall") else standing
    if name.has(*_ON_A_WALL):
        sides = [side for side in _COMPASS if properties.get(side) == "true"]
        return _facing(sides[0], (1, 0, 0, 15, 16, 1)) if sides else _facing(facing, (1, 0, 15, 15, 16, 16))
    if name.has("fence", "pane", "bars") or name.text.endswith("_wall"):
        return _joined(name, properties)
    if name.text == "snow":
        layers = {str(count): count for count in range(1, 9)}.get(properties.get("layers", ""), 1)
        return ((0, 0, 0, 16, 2 * layers, 16),)
    if name.has(*_WHOLE):
        return CUBE
    words = "short_grass" if block.name == "minecraft:grass" and not properties else name.text
    return next(((box,) for box, names in _PLAIN.items() if Name(words).has(*names.split())), CUBE)


def numeric_properties(name: str, data: int) -> Properties:
    """What the data value of a numbered block says of its shape."""
    if name.endswith("_stairs"):
        return {
            "facing": ("east", "west", "south", "north")[data & 3],
            "half": "top" if data & 4 else "bottom",
        }
    if name.endswith("_slab"):
        return {"type": "top" if data & 8 else "bottom"}
    if name.endswith(("ladder", "wall_sign", "wall_banner")):
        return {"facing": {3: "south", 4: "west", 5: "east"}.get(data, "north")}
    if name.endswith("_gate"):
        return {"facing": ("south", "west", "north", "east")[data & 3]}
    return {}


def turned(box: Box, quarters: int) -> Box:
    """A box turned clockwise, seen from above."""
    for _ in range(quarters % 4):
        west, bottom, north, east, top, south = box
        box = 16 - south, bottom, west, 16 - north, top, east
    return box


def _facing(side: str, *boxes: Box) -> tuple[Box, ...]:
    return tuple(turned(box, _COMPASS.index(side) if side in _COMPASS else 0) for box in boxes)


def _stairs(properties: Properties) -> list[Box]:
    base, step = (8, 0) if properties.get("half") == "top" else (0, 8)
    kind, _, hand = properties.get("shape", "straight").partition("_")
    left = 0 if hand == "left" else 8
    boxes: list[Box] = [(0, base, 0, 16, base + 8, 16)]
    boxes.append((left, step, 0, left + 8, step + 8, 8) if kind == "outer" else (0, step, 0, 16, step + 8, 8))
    return [*boxes, (left, step, 8, left + 8, step + 8, 16)] if kind == "inner" else boxes


def _joined(name: Name, properties: Properties) -> tuple[Box, ...]:
    """A post with an arm to each neighbour. Where the file does not say which, it gets all four."""
    if name.has("fence"):
        post, arm = (6, 0, 6, 10, 16, 10), (7, 7, 0, 9, 14, 6)
    elif name.has("wall"):
        post, arm = (4, 0, 4, 12, 16, 12), (5, 0, 0, 11, 14, 4)
    else:
        post, arm = (7, 0, 7, 9, 16, 9), (7, 0, 0, 9, 16, 7)
    is_joined = [properties.get(side) not in ("false", "none") for side in _COMPASS]
    return post, *(turned(arm, quarters) for quarters in range(4) if is_joined[quarters])
