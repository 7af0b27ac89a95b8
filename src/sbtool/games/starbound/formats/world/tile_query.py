"""Selecting, listing and counting tiles, a region at a time."""

from __future__ import annotations

import difflib
import itertools
import operator
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.core.values import Value, unpack_f32
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world.area import REGION_SIDE, TILES_PER_REGION, Rect
from sbtool.games.starbound.formats.world.keys import Region, region_of
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import ALL_FIELDS, FLOAT_FIELDS
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS, TileNames
from sbtool.games.starbound.formats.world.tiles import Column, TileSector, column_values

_LOCAL_Y, _LOCAL_X = np.divmod(np.arange(TILES_PER_REGION), REGION_SIDE)
_CONDITION = re.compile(r"\s*(\w+)\s*(!=|<=|>=|==?|<|>)(.+)")
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_REGIONS_PER_COUNT = 256


class Condition(NamedTuple):
    field: str
    comparison: str
    values: list[float]

    @classmethod
    def parse(cls, text: str, names: TileNames) -> Condition:
        """Read `FIELD=VALUE`, with `!=`, `<`, `<=`, `>` or `>=` too, and several values between commas."""
        match = _CONDITION.fullmatch(text)
        if not match:
            raise UsageError(f"expected FIELD=VALUE, not {text!r}")
        field = check_field(match[1])
        values = [value for word in match[3].split(",") for value in parse_values(field, word.strip(), names)]
        if match[2] in _ORDERINGS and len(values) != 1:
            raise UsageError(f"{text}: {match[2]} takes one value")
        return cls(field, match[2], values)

    def mask(self, sector: TileSector) -> Column:
        column = sector.column(self.field)
        if column is None:
            return np.zeros(TILES_PER_REGION, bool)
        if self.comparison in _ORDERINGS:
            return np.asarray(_ORDERINGS[self.comparison](column, self.values[0]))
        equal: Column = np.logical_or.reduce([column == value for value in self.values])
        return ~equal if self.comparison == "!=" else equal


class Selected(NamedTuple):
    region: Region
    sector: TileSector
    #: Which of the region's tiles, as an index into its columns.
    which: Column | slice


def check_field(field: str) -> str:
    if field not in ALL_FIELDS:
        near = difflib.get_close_matches(field, ALL_FIELDS, 2)
        hint = f"did you mean {' or '.join(near)}?" if near else f"the fields are {', '.join(ALL_FIELDS)}"
        raise UsageError(f"tiles have no field {field!r}", hint)
    return field


def select_tiles(
    world: World, pairs: Iterable[Pair], rect: Rect | None = None, where: Sequence[Condition] = ()
) -> Iterator[Selected]:
    """The tiles of some regions that lie in `rect` and meet every condition."""
    for pair in pairs:
        place, sector = region_of(pair.key), world.decode_tiles(pair)
        masks = [condition.mask(sector) for condition in where]
        if rect is not None:
            masks.append(inside_rect(rect, place, world.size[0]))
        yield Selected(place, sector, np.logical_and.reduce(masks) if masks else slice(None))


def tile_rows(selection: Iterable[Selected], fields: Sequence[str]) -> Iterator[dict[str, Value]]:
    """One row a tile: `x`, `y` and `fields`, with null for a field that its version lacks."""
    names = ("x", "y", *fields)
    for region, sector, which in selection:
        xs, ys = (axis[which].tolist() for axis in tile_positions(region))
        if xs:
            found = (sector.column(field) for field in fields)
            columns = [[None] * len(xs) if one is None else column_values(one[which]) for one in found]
            yield from map(dict, map(zip, itertools.repeat(names), zip(xs, ys, *columns, strict=True)))


def count_values(selection: Iterable[Selected], field: str) -> Counter[int]:
    """How many tiles have each value of `field`, for `ranked`."""
    is_float = field in FLOAT_FIELDS
    found = ((sector.column(field), which) for _, sector, which in selection)
    # Floats are counted by their bits, since a NaN equals nothing.
    columns = ((one.view(">u4") if is_float else one)[which] for one, which in found if one is not None)
    totals: Counter[int] = Counter()
    while batch := list(itertools.islice(columns, _REGIONS_PER_COUNT)):
        totals.update(_count(np.concatenate(batch)))
    return totals


def ranked(totals: Counter[int], field: str) -> list[tuple[Value, int]]:
    """Each value with its number of tiles, most common first."""
    is_float = field in FLOAT_FIELDS
    counts = sorted(totals.items(), key=lambda item: (-item[1], item[0]))
    return [(unpack_f32(value.to_bytes(4)) if is_float else value, count) for value, count in counts]


def _count(values: Column) -> dict[int, int]:
    if values.dtype.itemsize <= 2:
        bins = np.bincount(values)
        distinct = np.flatnonzero(bins)
        counts = bins[distinct]
    else:
        distinct, counts = np.unique(values, return_counts=True)
    return dict(zip(distinct.tolist(), counts.tolist(), strict=True))


def tile_positions(region: Region) -> tuple[Column, Column]:
    return _LOCAL_X + region[0] * REGION_SIDE, _LOCAL_Y + region[1] * REGION_SIDE


def inside_rect(rect: Rect, region: Region, world_width: int) -> Column:
    xs, ys = tile_positions(region)
    # The last region of a row may reach past the world's edge; those tiles are not the ones that x wraps to.
    across = (xs < world_width) & ((xs - rect.x % world_width) % world_width < rect.width)
    inside: Column = across & (ys >= rect.y) & (ys < rect.y + rect.height)
    return inside


def parse_values(field: str, word: str, names: TileNames) -> Sequence[float]:
    try:
        return [float(word) if field in FLOAT_FIELDS else int(word)]
    except ValueError:
        values = {"true": [1], "false": [0]}.get(word.lower()) or names.values(field, word)
    if not values:
        known = list(dict.fromkeys(names.of_field(field).values()))
        near = difflib.get_close_matches(word, known) or known[:8]
        hint = f"give a number, or a name such as {', '.join(near)}" if near else "give a number"
        if field in ASSET_KINDS and not names.has_assets:
            hint += "; the game's own names need --assets"
        raise UsageError(f"{word!r} is no value of {field}", hint)
    return values
