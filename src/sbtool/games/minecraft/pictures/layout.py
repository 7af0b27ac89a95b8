"""Where blocks lie on a map. Long empty stretches are left out, so that outposts fit beside home."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from sbtool.games.minecraft.pictures.tiles import CHUNK, CHUNKS

#: The longest gaps that are kept, in chunks: on most maps, and on one that would be nearly all empty.
_LONGEST_GAP, _LONGEST_GAP_IF_SPARSE = 2 * CHUNKS, 4
#: A map is sparse if it has more blocks than this, and chunks fill less than this share of them.
_SMALL_MAP, _SPARSE_SHARE = 1 << 21, 1 / 4
_BREAK = 3 * CHUNK


class AxisSpan(NamedTuple):
    """An unbroken stretch, in blocks."""

    on_map: int
    in_world: int
    length: int


class Axis(NamedTuple):
    spans: list[AxisSpan]

    @classmethod
    def through(cls, chunks: Iterable[int], longest_gap: int = _LONGEST_GAP) -> Axis:
        """An axis that holds these chunk coordinates. It never cuts a region in two."""
        runs: list[list[int]] = []
        for chunk in sorted(chunks):
            if runs and (chunk - runs[-1][1] <= longest_gap or chunk // CHUNKS == runs[-1][1] // CHUNKS):
                runs[-1][1] = chunk
            else:
                runs.append([chunk, chunk])
        spans, on_map = [], 0
        for first, last in runs:
            spans.append(AxisSpan(on_map, first * CHUNK, (last - first + 1) * CHUNK))
            on_map += spans[-1].length + _BREAK
        return cls(spans)

    @property
    def length(self) -> int:
        return self.spans[-1].on_map + self.spans[-1].length

    @property
    def extent(self) -> tuple[int, int]:
        """The first and the last block in the world."""
        return self.spans[0].in_world, self.spans[-1].in_world + self.spans[-1].length - 1

    def clipped(self, start: int, length: int) -> AxisSpan | None:
        """What the map shows of a stretch of the world that is no longer than a region."""
        for span in self.spans:
            first, end = max(start, span.in_world), min(start + length, span.in_world + span.length)
            if first < end:
                return AxisSpan(span.on_map + first - span.in_world, first, end - first)
        return None


def axes_through(xs: Collection[int], zs: Collection[int], chunks: int) -> tuple[Axis, Axis]:
    """The two axes of a map of so many chunks. Where strays would leave it mostly empty, it closes up."""
    across, down = Axis.through(xs), Axis.through(zs)
    area = across.length * down.length
    if area > _SMALL_MAP and chunks * CHUNK**2 < area * _SPARSE_SHARE:
        return Axis.through(xs, _LONGEST_GAP_IF_SPARSE), Axis.through(zs, _LONGEST_GAP_IF_SPARSE)
    return across, down
