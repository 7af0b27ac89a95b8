"""A region's 1,024 tiles as a numpy view of the stored bytes: bottom row first, left to right."""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect, expect_int, expect_number, expect_object
from sbtool.core.values import Float, Value, pack_f32, unpack_f32
from sbtool.games.starbound.formats.sbon import encode_vlq
from sbtool.games.starbound.formats.world import tile_layouts as layouts
from sbtool.games.starbound.formats.world.area import TILES_PER_REGION
from sbtool.games.starbound.formats.world.tile_bytes import ROOT_SIZE, TileBytes, spans_of
from sbtool.games.starbound.formats.world.tile_layouts import ROOT_FIELDS, TILE_ROOTED, Layout

Column = NDArray[Any]

# The one finite float32, sign aside, whose shortest digits come back as its neighbour through a double.
_DOUBLE_ROUNDING_BITS = 0x15AE43FD


class TileSector(NamedTuple):
    generation_level: int
    version: int
    layout: Layout
    #: One structured element a tile, without the root positions.
    tiles: Column
    #: x and y a tile, 0 where it is not rooted; None when no tile is.
    roots: Column | None = None
    trailing: bytes = b""

    @property
    def fields(self) -> tuple[str, ...]:
        return layouts.field_names(self.layout)

    def column(self, field: str) -> Column | None:
        """One field of every tile, or None if this version has no such field."""
        if field in ROOT_FIELDS and self.layout is TILE_ROOTED:
            return _NO_ROOTS if self.roots is None else self.roots[:, ROOT_FIELDS.index(field)]
        return self.tiles[field] if field in (self.tiles.dtype.fields or ()) else None

    def to_json(self) -> dict[str, Value]:
        """Each field as 1,024 values, or as one where all are equal."""
        rows = self.tiles.view(np.uint8).reshape(TILES_PER_REGION, -1)
        varies = (np.ascontiguousarray(rows.T) != rows[:1].T).any(axis=1).tobytes()
        members, spans = {}, spans_of(self.layout)[0]
        for (field, (start, size)), first in zip(spans.items(), self.tiles[0].item(), strict=True):
            end = start + size
            if 1 in varies[start:end]:
                members[field] = json_column(self.tiles[field])
            else:
                members[field] = unpack_f32(rows[0, start:end].tobytes()) if type(first) is float else first
        for axis, field in enumerate(ROOT_FIELDS if self.layout is TILE_ROOTED else ()):
            column = [0] if self.roots is None else self.roots[:, axis].tolist()
            members[field] = column[0] if min(column) == max(column) else column
        return members


_NO_ROOTS = np.zeros(TILES_PER_REGION, np.int32)
_NO_ROOTS.flags.writeable = False


@functools.cache
def dtype_of(layout: Layout) -> np.dtype[Any]:
    return np.dtype(list(layout))


def json_column(column: Column) -> Value:
    """A column in a form that the JSON writer prints fast and exactly."""
    native = column.astype(column.dtype.newbyteorder("="))
    if native.dtype.kind == "f":
        bits = native.view(np.uint32) & 0x7FFFFFFF
        if bits.max(initial=0) >= 0x7F800000 or (bits == _DOUBLE_ROUNDING_BITS).any():
            return column_values(column)
    return native


def column_values(column: Column) -> list[Value]:
    """A column as Python numbers that keep their bits."""
    if column.dtype.kind != "f":
        return list(column.tolist())
    patterns = column.astype(">f4").view(">u4").tolist()
    numbers = {bits: _exact_float(bits) for bits in set(patterns)}
    return [numbers[bits] for bits in patterns]


def changed_tiles(old: TileSector, new: TileSector) -> tuple[int, list[str]]:
    """How many tiles differ, and in which fields, of those that both versions have."""
    changed = np.zeros(TILES_PER_REGION, bool)
    fields = []
    for field in new.fields:
        was, now = old.column(field), new.column(field)
        if was is not None and now is not None:
            differs = was.view(">u4") != now.view(">u4") if now.dtype.kind == "f" else was != now
            changed |= differs
            fields += [field] if differs.any() else []
    return int(changed.sum()), fields


def tile_sector_of(stored: TileBytes) -> TileSector:
    level, version, layout, data, start, roots, trailing = stored
    tiles = np.frombuffer(data, dtype_of(layout), TILES_PER_REGION, start)
    positions = None if roots is None else np.frombuffer(roots, ">i4").reshape(-1, 2)
    return TileSector(level, version, layout, tiles, positions, trailing)


def encode_tile_sector(sector: TileSector) -> bytes:
    body = sector.tiles.tobytes()
    if sector.layout is TILE_ROOTED:
        pieces, start = [], 0
        for index in np.flatnonzero(sector.tiles["rooted"]).tolist():
            end = (index + 1) * sector.tiles.itemsize
            root = bytes(ROOT_SIZE) if sector.roots is None else sector.roots[index].astype(">i4").tobytes()
            pieces += [body[start:end], root]
            start = end
        body = b"".join([*pieces, body[start:]])
    return encode_vlq(sector.generation_level) + encode_vlq(sector.version) + body + sector.trailing


def _exact_float(bits: int) -> float:
    number = unpack_f32(bits.to_bytes(4))
    return number.shortest() if isinstance(number, Float) else number


def tiles_from_json(columns: Value, generation_level: int, version: int, trailing: bytes) -> TileSector:
    layout = layouts.LAYOUTS.get(version) or _layout_with(expect(columns, dict))
    try:
        expect_object(columns, layouts.field_names(layout))
    except EncodeError as error:
        error.hint = f"tile version {version} has {', '.join(layouts.field_names(layout))}"
        raise
    tiles = np.empty(TILES_PER_REGION, dtype_of(layout))
    for field, kind in layout:
        with at(field):
            tiles[field] = _column(columns[field], kind)
    roots = None
    if layout is layouts.TILE_ROOTED:
        roots = np.empty((TILES_PER_REGION, 2), ">i4")
        for axis, field in enumerate(ROOT_FIELDS):
            with at(field):
                roots[:, axis] = _column(columns[field], ">i4")
                if roots[tiles["rooted"] == 0, axis].any():
                    raise EncodeError(
                        "must be 0 for tiles that are not rooted, since it is not stored for them"
                    )
    return TileSector(generation_level, version, layout, tiles, roots, trailing)


def _layout_with(columns: dict[str, Value]) -> Layout:
    if "liquid_amount" in columns:
        return layouts.TILE_23
    return layouts.TILE_31 if "biome_transition" in columns else layouts.TILE_30


def _column(value: Value, kind: str) -> Column:
    """One value or 1,024, as an array that numpy can spread over the tiles."""
    if isinstance(value, list) and len(value) != TILES_PER_REGION:
        raise EncodeError(f"expected one value or {TILES_PER_REGION}, found {len(value)}")
    values = value if isinstance(value, list) else [value]
    return _floats(values) if kind == ">f4" else _integers(values, kind)


def _integers(values: list[Value], kind: str) -> Column:
    limits = np.iinfo(np.dtype(kind))
    if set(map(type, values)) != {int} or min(values) < limits.min or max(values) > limits.max:
        for index, value in enumerate(values):
            steps = [index] if len(values) > 1 else []
            with at(*steps):
                expect_int(value, limits.min, limits.max)
    return np.array(values, kind)


def _floats(values: list[Value]) -> Column:
    if set(map(type, values)) <= {int, float} and max(map(abs, values)) < 1e38:
        return np.array(values, ">f4")
    return np.frombuffer(b"".join(pack_f32(expect_number(value)) for value in values), ">f4")
