"""Freeing the tiles that removed plants were rooted in, which could otherwise never be mined."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

from sbtool.core.errors import FormatError
from sbtool.documents.tree import parse_grid_name
from sbtool.games.starbound.bases import sectors
from sbtool.games.starbound.bases.fringe import rooted_to
from sbtool.games.starbound.formats.btree.edit import Changes, compress
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tiles import encode_tile_sector
from sbtool.games.starbound.mods.usage.references import Steps
from sbtool.games.starbound.rules.tiles import root_sources
from sbtool.games.starbound.rules.wires import Spot
from sbtool.games.starbound.rules.world import by_spot


def freed_tiles(world: World, plants: Sequence[Steps]) -> Changes:
    """The regions of tiles that change when the entities at these places in a world's tree are removed."""
    indexes: dict[str, set[int]] = {}
    for _, name, index in plants:
        indexes.setdefault(str(name), set()).add(int(index))
    spots: set[Spot] = set()
    for name, removed in indexes.items():
        region = parse_grid_name(name)
        entities = world.entity_sector(region).entities if region else []
        staying = by_spot([entity for index, entity in enumerate(entities) if index not in removed])
        spots |= by_spot(entities).keys() - staying.keys()
    changes: dict[bytes, bytes | None] = {}
    for pair in world.region_pairs(keys.TILES):
        # A damaged region is for `check` and `repair`.
        with contextlib.suppress(FormatError):
            if not spots.isdisjoint(root_sources(world.tile_bytes(pair))):
                sector = sectors.changeable(world, keys.region_of(pair.key))
                sectors.unroot(sector.tiles, rooted_to(sector, spots))
                changes[pair.key] = compress(encode_tile_sector(sector))
    return changes
