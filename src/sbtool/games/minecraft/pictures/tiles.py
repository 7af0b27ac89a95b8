"""One region as it is seen from above. Tiles wait in a temporary folder, so that memory stays flat."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

CHUNK, CHUNKS, SIDE = 16, 32, 512
ABSENT, UNFINISHED, FINISHED, DAMAGED = range(4)
#: As the time inhabited, which releases before 1.6 did not count.
NOT_RECORDED = -1

Plane = NDArray[Any]
Place = tuple[int, int]


class Tile(NamedTuple):
    #: By z and x of the block. Blocks and biomes are numbered for this tile alone, and 0 is none.
    blocks: Plane
    heights: Plane
    depths: Plane
    biomes: Plane
    #: By z and x of the chunk.
    states: Plane
    inhabited: Plane

    @classmethod
    def blank(cls) -> Tile:
        by_block = (np.zeros((SIDE, SIDE), kind) for kind in (np.uint16, np.int16, np.uint8, np.uint16))
        by_chunk = (np.zeros((CHUNKS, CHUNKS), kind) for kind in (np.uint8, np.int64))
        return cls(*by_block, *by_chunk)

    @classmethod
    def load(cls, folder: Path, place: Place) -> Tile:
        with np.load(_path(folder, place)) as planes:
            return cls(**planes)

    def save(self, folder: Path, place: Place) -> None:
        # At a full disk numpy would leave the file open, and Windows could not remove it.
        packed = io.BytesIO()
        np.savez_compressed(packed, **self._asdict())
        _path(folder, place).write_bytes(packed.getvalue())

    def tops(self) -> Plane:
        """The height of the ground or of the water on it, and NaN where there is nothing."""
        return np.where(self.blocks > 0, self.heights.astype(np.float32) + self.depths, np.float32("nan"))


class Numbering(dict[str, int]):
    """Gives each name the next number when it is first asked for. 0 is the empty name."""

    def __init__(self) -> None:
        super().__init__({"": 0})

    def __missing__(self, name: str) -> int:
        # Only a damaged world has more names than a plane can number.
        return self.setdefault(name, len(self)) if len(self) < 1 << 16 else 0


def tops_with_margin(folder: Path, place: Place, tile: Tile, margin: int) -> Plane:
    """`tops`, with that many blocks of the tiles to the north and west. NaN stands where there is none."""
    whole = np.full((SIDE + margin, SIDE + margin), np.nan, np.float32)
    whole[margin:, margin:] = tile.tops()
    before, own = (slice(None, margin), slice(-margin, None)), (slice(margin, None), slice(None))
    for east, south in ((-1, 0), (0, -1), (-1, -1)):
        neighbour = place[0] + east, place[1] + south
        if _path(folder, neighbour).exists():
            (to_x, from_x), (to_z, from_z) = (before if step else own for step in (east, south))
            whole[to_z, to_x] = Tile.load(folder, neighbour).tops()[from_z, from_x]
    return whole


def by_block(by_chunk: Plane) -> Plane:
    return by_chunk.repeat(CHUNK, axis=0).repeat(CHUNK, axis=1)


def _path(folder: Path, place: Place) -> Path:
    return folder / "{}.{}.npz".format(*place)
