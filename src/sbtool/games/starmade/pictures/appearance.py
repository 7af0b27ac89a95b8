"""The colour and shape of each block id: from the user's copy of the game, and otherwise our own."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.games.starmade.formats.config import BlockConfig, BlockType
from sbtool.games.starmade.formats.words import ID_LIMIT
from sbtool.games.starmade.pictures.shapes import CORNER, CUBE, HEPTA, TETRA, WEDGE
from sbtool.pictures.colors import Color, pick, rgb
from sbtool.pictures.textures import average_colors

_FAMILY = (CUBE, WEDGE, CORNER, HEPTA, TETRA)
# Our colour for each paint, with the families that have it. A family is its ids in the order of _FAMILY,
# or the first of five in a row.
_PAINTED: dict[int, list[int | tuple[int, ...]]] = {
    0x8F959E: [598, (5, 293, 302, 357, 348), (263, 311, 320, 401, 402)],
    0x42454E: [603, 593, (75, 296, 305, 385, 393), (264, 312, 321, 369, 377)],
    0xE2E5EA: [608, 507, (81, 301, 310, 392, 400), (271, 319, 328, 376, 384)],
    0x7459B8: [613, 537, (69, 294, 303, 387, 395), (266, 314, 323, 371, 379)],
    0x4380C2: [618, 532, (77, 298, 307, 388, 396), (267, 315, 324, 372, 380)],
    0x5C9850: [623, 527, (78, 299, 308, 389, 397), (268, 316, 325, 373, 381), (438, 439, 651, 652, 653)],
    0xE0BF3E: [628, 522, (79, 300, 309, 391, 398), (270, 318, 327, 375, 383), (436, 437, 648, 649, 650)],
    0xE0832F: [633, 517, 426, 431],
    0xBC3F38: [638, 512, (76, 297, 306, 386, 394), (265, 313, 322, 370, 378)],
    0x8A6747: [643, (70, 295, 304, 403, 404), (269, 317, 326, 374, 382)],
    0x8FD2EC: [(63, 329, 330, 367, 368), (589, 590), (286, 444), (660, 674)],
    0x666C75: [(440, 441), (442, 443), (122, 588), (591, 592), (656, 676)],
}
# The core, the thruster, and lamps.
_GLOWING = {
    1: 0x7DF0FF,
    8: 0x58A6E8,
    55: 0xFFFBEA,
    62: 0xFFFBEA,
    282: 0xFF5A4D,
    283: 0x5AA2FF,
    284: 0x6BF07C,
    285: 0xFFE45C,
    496: 0xC07BFF,
    497: 0xFFA347,
}
_MACHINERY = (0x77828F, 0x6E8A8C, 0x8C8474, 0x7C7890, 0x6B7B94, 0x8E7D78)
_SHEET_ACROSS = 16


class Looks(NamedTuple):
    """Arrays by block id."""

    colors: NDArray[np.uint8]
    styles: NDArray[np.uint8]
    glows: NDArray[np.bool_]


def block_looks(config: BlockConfig | None) -> Looks:
    colors = np.array([pick(_MACHINERY, block_id) for block_id in range(ID_LIMIT)], np.uint8)
    looks = Looks(colors, np.zeros(ID_LIMIT, np.uint8), np.zeros(ID_LIMIT, bool))
    for color, families in _PAINTED.items():
        for family in families:
            ids = list(range(family, family + len(_FAMILY)) if isinstance(family, int) else family)
            looks.colors[ids], looks.styles[ids] = rgb(color), _FAMILY[: len(ids)]
    for block_id, color in _GLOWING.items():
        looks.colors[block_id], looks.glows[block_id] = rgb(color), True
    if config:
        _take_from_game(config, looks)
    return looks


def texture_sheets(config: BlockConfig) -> dict[int, Path]:
    """The game's texture sheets by number, each in the lowest resolution that is there."""
    found = (config.data_folder / "textures" / "block").glob("Default/*/t[0-9][0-9][0-9].png")
    largest_first = sorted(found, key=lambda sheet: sheet.stat().st_size, reverse=True)
    return {int(sheet.stem[1:]): sheet for sheet in largest_first}


def _take_from_game(config: BlockConfig, looks: Looks) -> None:
    textures = {
        number * _SHEET_ACROSS**2 + index: color
        for number, sheet in texture_sheets(config).items()
        for index, color in enumerate(average_colors(sheet.read_bytes(), _SHEET_ACROSS))
        if color
    }
    # A block without textures is only a symbol, which says nothing about its looks.
    for block in (block for block in config.blocks.values() if block.textures and block.id < ID_LIMIT):
        looks.styles[block.id] = block.style if CUBE <= block.style <= HEPTA else CUBE
        looks.glows[block.id] = len(block.light) >= 3
        if color := _color_in_game(block, textures):
            looks.colors[block.id] = color


def _color_in_game(block: BlockType, textures: dict[int, Color]) -> list[int] | None:
    if len(block.light) >= 3:
        return [round(min(max(share, 0), 1) * 255) for share in block.light[:3]]
    sides = [textures[texture] for texture in block.textures if texture in textures]
    return [sum(channel) // len(sides) for channel in zip(*sides, strict=True)]
