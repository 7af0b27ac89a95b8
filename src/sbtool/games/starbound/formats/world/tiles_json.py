"""Tiles from the columns of a dump."""

import numpy as np

from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect, expect_int, expect_number, expect_object
from sbtool.core.values import Value, pack_f32
from sbtool.games.starbound.formats.world import tile_layouts as layouts
from sbtool.games.starbound.formats.world.area import TILES_PER_REGION
from sbtool.games.starbound.formats.world.tile_layouts import ROOT_FIELDS, Layout
from sbtool.games.starbound.formats.world.tiles import Column, TileSector, dtype_of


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
