"""Where blocks lie on a map. Long empty stretches are left out, so that outposts fit beside home."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sbtool.games.minecraft.pictures.tiles import CHUNK, CHUNKS

#: In chunks. More than a region, so that a region is never cut in two.
_LONGEST_GAP_KEPT = 2 * CHUNKS
_BREAK = 3 * CHUNK


class AxisSpan(NamedTuple):
    """An unbroken stretch, in blocks."""

    on_map: int
    in_world: int
    length: int


class Axis(NamedTuple):
    spans: list[AxisSpan]

    @classmethod
    def through(cls, chunks: Iterable[int]) -> Axis:
        """An axis that holds these chunk coordinates."""
        runs: list[list[int]] = []
        for chunk in sorted(chunks):
            if runs and chunk - runs[-1][1] <= _LONGEST_GAP_KEPT:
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
