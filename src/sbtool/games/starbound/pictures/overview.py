"""One look at every region, to learn where a world is explored and where its ground meets its sky."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.games.starbound.formats.world.area import REGION_SIDE, Rect
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.tile_layouts import COMPLETE_GENERATION
from sbtool.games.starbound.pictures.atlas import Mask, RegionTiles, is_generated, is_material

Numbers = NDArray[np.int64]

_REGIONS_AT_ONCE = 64
# The game generates this many regions, less and less completely, around those that a player has seen.
_FRINGE = 3
_HIGHEST_HILL = 250


class RegionOverview(NamedTuple):
    """One row for each region that has generated tiles."""

    regions: Numbers
    levels: Numbers
    #: Left, right, bottom and top of what is neither air nor unknown, in tiles. Zeros where there is none.
    bounds: Numbers
    #: For each of a region's columns, how many tiles up its highest wall or liquid ends; 0 without one.
    heights: NDArray[np.int8]

    @classmethod
    def of(cls, patches: Iterable[tuple[Region, RegionTiles]]) -> RegionOverview | None:
        remaining = iter(patches)
        batches = iter(lambda: list(itertools.islice(remaining, _REGIONS_AT_ONCE)), [])
        parts = list(map(_overview, batches))
        whole = cls(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
        return whole if whole and len(whole.regions) else None

    def where(self, wanted: Mask) -> RegionOverview:
        return RegionOverview(
            self.regions[wanted], self.levels[wanted], self.bounds[wanted], self.heights[wanted]
        )

    def has_rows_in(self, rect: Rect) -> bool:
        rows = rect.region_rows()
        return any(y in rows for y in self.regions[:, 1].tolist())

    def explored(self) -> RegionOverview:
        """The regions near a player's path, without such as the dungeons that are placed in advance."""
        seen = self.regions[self.levels == self.levels.max()].tolist()
        reach = range(-_FRINGE, _FRINGE + 1)
        beside = {(x + step, y) for x, y in seen for step in reach}
        near = {(x, y + step) for x, y in beside for step in reach}
        is_near = np.array([(x, y) in near for x, y in self.regions.tolist()])
        return self.where(is_near & (self.levels >= min(self.levels.max(), 1)))

    def frame(self, world_width: int, spawn_x: float, margin: int, headroom: int) -> Rect:
        """The rectangle around everything, which runs across the seam if that makes it narrower."""
        corners = self.regions * REGION_SIDE
        whole_regions = np.repeat(corners, 2, axis=1) + np.array([0, REGION_SIDE, 0, REGION_SIDE])
        filled = self.bounds[self.bounds[:, 1] > 0]
        left, right, bottom, top = (filled if len(filled) else whole_regions).T
        low = int(max(bottom.min() - margin, corners[:, 1].min()))
        high = int(min(top.max() + headroom, corners[:, 1].max() + REGION_SIDE))
        start, end = _shortest_arc(left, np.minimum(right, world_width), world_width)
        if end - start + 2 * margin >= world_width:
            # A full circle has to be cut somewhere, but not through the place where players arrive.
            is_near_seam = abs(spawn_x % world_width - world_width / 2) > world_width * 3 / 8
            return Rect(world_width // 2 if is_near_seam else 0, low, world_width, high - low)
        columns = set(self.regions[:, 0].tolist())
        before, after = (
            margin if x % world_width // REGION_SIDE in columns else 0 for x in (start - margin, end + margin)
        )
        return Rect((start - before) % world_width, low, end + after - start + before, high - low)

    def horizon(self, surface_level: float) -> dict[int, int]:
        """For each column of regions whose surface is known, the lowest that the surface gets there."""
        is_near = abs(self.regions[:, 1] * REGION_SIDE - surface_level) < _HIGHEST_HILL
        near = self.where(is_near & (self.levels >= min(self.levels.max(), 1)))
        lows: dict[int, int] = {}
        finished = set()
        # Regions come column by column, from the bottom up.
        for (column, row), least in zip(
            near.regions.tolist(), near.heights.min(axis=1).tolist(), strict=True
        ):
            if column in finished:
                continue
            if least:
                lows[column] = row * REGION_SIDE + least
            elif (row + 1) * REGION_SIDE > surface_level:
                # Here is open air, so whatever is higher up floats.
                finished.add(column)
        return lows


def _overview(batch: list[tuple[Region, RegionTiles]]) -> RegionOverview:
    regions = np.array([region for region, _ in batch])
    levels = np.array([min(patch.generation_level, COMPLETE_GENERATION) for _, patch in batch])
    front, back, liquid = np.stack([patch.planes[:3] for _, patch in batch], axis=1)
    behind = is_material(back) | (liquid > 0)
    filled = behind | is_material(front)
    across, up = np.asarray(filled.any(axis=1)), np.asarray(filled.any(axis=2))
    x, y = regions.T * REGION_SIDE
    edges = [x + across.argmax(axis=1), x + _ends(across), y + up.argmax(axis=1), y + _ends(up)]
    bounds = np.stack(edges, axis=1) * across.any(axis=1, keepdims=True)
    return RegionOverview(regions, levels, bounds, _ends(behind)).where(
        np.asarray(is_generated(front, back).any(axis=(1, 2)))
    )


def _ends(mask: Mask) -> NDArray[np.int8]:
    """One more than the last true index along the second axis, or 0."""
    counting = np.arange(1, REGION_SIDE + 1, dtype=np.int8).reshape(-1, *[1] * (mask.ndim - 2))
    ends: NDArray[np.int8] = (mask * counting).max(axis=1)
    return ends


def _shortest_arc(starts: Numbers, ends: Numbers, circle: int) -> tuple[int, int]:
    """The start and end of what remains of a circle without the widest gap between the spans given."""
    order = np.argsort(starts)
    reached = np.maximum.accumulate(ends[order])
    next_starts = np.append(starts[order][1:], starts.min() + circle)
    widest = (next_starts - reached).argmax()
    return int(next_starts[widest] - circle), int(reached[widest])
