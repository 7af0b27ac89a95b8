"""Entities as the nodes of a 3D model."""

from __future__ import annotations

from collections.abc import Sequence

from sbtool.games.starmade.documents.base import MAIN, Structure
from sbtool.games.starmade.formats.placement import Placement
from sbtool.games.starmade.pictures.appearance import Looks
from sbtool.games.starmade.pictures.model import voxels_of
from sbtool.games.starmade.pictures.shapes import every_shape
from sbtool.pictures.voxels.gltf import SceneNode
from sbtool.pictures.voxels.model import Kit, within_limit
from sbtool.pictures.voxels.surface import surface_of


def nodes_of(structures: Sequence[Structure], looks: Looks, title: str) -> list[SceneNode]:
    """A node for each entity, the main one first, with its core at its origin and its docks as children."""
    kit = Kit(looks.colors, looks.glows, every_shape())
    numbers = {structure.name: number for number, structure in enumerate(structures)}
    unmoved = Placement.shift(0)
    nodes, count = [], 0
    for structure in structures:
        batches = list(within_limit(voxels_of(structure, looks), count))
        for blocks in batches:
            blocks.places[:] -= structure.core
            count += len(blocks.ids)
        surface = surface_of(batches, kit)
        if structure.in_parent is None:
            nodes.append(SceneNode(title, surface, *unmoved))
        else:
            parent = numbers[structure.name.rpartition("/")[0] or MAIN]
            nodes.append(SceneNode(structure.name, surface, *structure.in_parent, parent))
    return nodes
