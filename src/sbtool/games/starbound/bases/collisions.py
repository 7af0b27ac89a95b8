"""The collision that goes with a material. The game stores it in each tile, and never works it out anew."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sbtool.core.errors import FormatError
from sbtool.games.starbound.bases.sectors import NO_COLLISION, has_field
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import COLLISION_NAMES, COMPLETE_GENERATION
from sbtool.games.starbound.formats.world.tiles import Column
from sbtool.games.starbound.rules.tiles import COLLISION_OF, LOADABLE_VERSIONS

_BLOCK = 5
_NUMBER_OF = {name: number for number, name in COLLISION_NAMES.items()}


class Collisions:
    """Finds a material's collision in assets, or else in a tile of `worlds`, read only as needed."""

    def __init__(self, worlds: Sequence[World], kinds: Mapping[int, str]) -> None:
        defined = {material: _NUMBER_OF.get(kind, _BLOCK) for material, kind in kinds.items()}
        self._known = defined | COLLISION_OF
        self._samples = itertools.chain.from_iterable(map(_samples, worlds))
        #: The materials that nothing tells of, and that are taken for blocks.
        self.guessed: set[int] = set()

    def of(self, material: int) -> int:
        while material not in self._known and (sample := next(self._samples, None)):
            self._known.setdefault(*sample)
        if material not in self._known:
            self.guessed.add(material)
        return self._known.get(material, _BLOCK)

    def doubts(self, remedy: str = "") -> Iterator[str]:
        """A warning for each guess, since a platform that is taken for a block stays one."""
        for material in sorted(self.guessed):
            problem = f"no tile here is of material {material}, so it is taken for a solid block"
            yield f"{problem}; --assets tells{remedy}"

    def of_each(self, materials: Column) -> Column:
        distinct, which = np.unique(materials, return_inverse=True)
        found: Column = np.array([self.of(material) for material in distinct.tolist()], np.uint8)[which]
        return found


def _samples(world: World) -> Iterator[tuple[int, int]]:
    """Materials with their collisions, in each region the commonest first."""
    for pair in world.region_pairs(keys.TILES):
        with contextlib.suppress(FormatError):
            sector = world.decode_tiles(pair)
            if sector.generation_level != COMPLETE_GENERATION or sector.version not in LOADABLE_VERSIONS:
                continue
            tiles = sector.tiles
            is_sample = tiles["collision"] >= NO_COLLISION
            if has_field(tiles, "rooted"):
                is_sample &= tiles["rooted"] == 0
            codes = tiles["foreground_material"].astype(np.uint32) << 8 | tiles["collision"]
            distinct, counts = np.unique(codes[is_sample], return_counts=True)
            yield from (divmod(code, 1 << 8) for code in distinct[np.argsort(-counts)].tolist())
