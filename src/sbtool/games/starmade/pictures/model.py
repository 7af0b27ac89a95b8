"""An entity's blocks, as they are drawn."""

from __future__ import annotations

import numpy as np

from sbtool.games.starmade.documents.base import Structure
from sbtool.games.starmade.formats.blocks import Blocks, Cube
from sbtool.games.starmade.formats.words import LAYOUT_B
from sbtool.games.starmade.pictures.looks import Looks
from sbtool.games.starmade.pictures.shapes import CORNER, CUBE, ORIENTATIONS, every_shape
from sbtool.pictures.voxels.model import Kit, Model, Voxels


def model_of(structure: Structure, looks: Looks) -> Model | None:
    """None if it has no blocks."""
    in_cubes = (_blocks_of(cube, looks) for cube in structure.cubes)
    batches = in_cubes if structure.loose is None else [structure.loose]
    kit = Kit(looks.colors, looks.glows, every_shape())
    return Model.of((_voxels(blocks, looks) for blocks in batches), kit)


def _blocks_of(cube: Cube, looks: Looks) -> Blocks:
    blocks = cube.blocks()
    if cube.layout is not LAYOUT_B:
        return blocks
    # This layout has four bits for an orientation, and a corner keeps its fifth in the active bit.
    is_high = (looks.styles[blocks.id] == CORNER) & ~blocks.active
    return blocks._replace(orientation=blocks.orientation + 16 * is_high)


def _voxels(blocks: Blocks, looks: Looks) -> Voxels:
    styles = looks.styles[blocks.id]
    shapes = np.where(styles == CUBE, 0, styles * ORIENTATIONS + blocks.orientation)
    places = np.stack(blocks[:3], axis=1).astype(np.int32)
    return Voxels(places, blocks.id.astype(np.uint16), shapes.astype(np.uint8))
