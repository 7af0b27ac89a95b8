"""All that has been seen of a dimension, ready to be painted a region at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from sbtool.games.minecraft.pictures import overlays, painting
from sbtool.games.minecraft.pictures.layout import Axis, Span
from sbtool.games.minecraft.pictures.tiles import CHUNKS, SIDE, Place, Tile, with_margin

TERRAIN, INHABITED, MARKED = "terrain", "inhabited", "to delete"


class Landmark(NamedTuple):
    kind: str
    name: str
    position: tuple[int, int, int]
    #: Names and counts.
    items: Sequence[tuple[str, int]] = ()


class Surveyed(NamedTuple):
    """What there is to know of a tile without loading it."""

    place: Place
    block_names: Sequence[str]
    biome_names: Sequence[str]
    #: The x and the z coordinates at which it has chunks.
    columns: Sequence[int]
    rows: Sequence[int]
    #: How many chunks are in each state.
    states: Sequence[int]
    landmarks: Sequence[Landmark] = ()


class Sheet(NamedTuple):
    """A region's part of the map. It is all that a worker needs to paint it."""

    folder: Path
    region: Surveyed
    across: Span
    down: Span
    marked: Sequence[Place]

    @property
    def window(self) -> tuple[int, int, int, int]:
        """The left, top, right and bottom of what is shown of the tile."""
        left, top = self.across.in_world % SIDE, self.down.in_world % SIDE
        return left, top, left + self.across.length, top + self.down.length

    def load(self) -> Tile:
        return Tile.load(self.folder, self.region.place)

    def paint(self, tile: Tile, layer: str) -> Image.Image:
        if layer == TERRAIN:
            tops = with_margin(self.folder, self.region.place, tile, Tile.tops, painting.MARGIN)
            picture = painting.terrain(tile, tops, self.region.block_names, self.region.biome_names)
        else:
            picture = overlays.inhabited(tile) if layer == INHABITED else overlays.marks(self.marked)
        return picture.crop(self.window)


class Atlas:
    def __init__(
        self, title: str, about: str, folder: Path, regions: Sequence[Surveyed], marked: Iterable[Place] = ()
    ) -> None:
        self.title = title
        self.about = about
        self.across = Axis.through({x for region in regions for x in region.columns})
        self.down = Axis.through({z for region in regions for z in region.rows})
        self.states = [sum(counts) for counts in zip(*(region.states for region in regions), strict=True)]
        self.landmarks = [landmark for region in regions for landmark in region.landmarks]
        by_region = defaultdict(list)
        for chunk in marked:
            by_region[chunk[0] // CHUNKS, chunk[1] // CHUNKS].append(chunk)
        self.marked_count = sum(map(len, by_region.values()))
        #: From north to south, and then from west to east.
        self.sheets: list[Sheet] = []
        for region in sorted(regions, key=lambda region: region.place[::-1]):
            x, z = region.place
            across, down = self.across.clipped(x * SIDE, SIDE), self.down.clipped(z * SIDE, SIDE)
            if across and down:
                self.sheets.append(Sheet(folder, region, across, down, by_region[x, z]))

    def on_map(self, landmark: Landmark) -> tuple[float, float] | None:
        x, _, z = landmark.position
        across, down = self.across.clipped(x, 1), self.down.clipped(z, 1)
        return (across.on_map + 0.5, down.on_map + 0.5) if across and down else None
