"""Starbound's worlds, paks, mods, records, universes and databases: a function for each of their commands."""

from __future__ import annotations

import json
import operator
import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from sbtool.api.calling import Options, rows, run, to_output, value
from sbtool.api.sbvj import sbvj_decode, sbvj_encode
from sbtool.core.errors import UsageError
from sbtool.core.files.source import PathName, require_one_stdin
from sbtool.core.json.write import dumps
from sbtool.games.starbound.formats.assets.engine import ENGINES, Engine
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.dump import PARTS
from sbtool.games.starbound.formats.world.tile_layouts import ALL_FIELDS
from sbtool.games.starbound.mods.loading.kinds import KINDS
from sbtool.games.starbound.pictures.layer_names import LAYERS, OVERLAYS
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.ops.starbound import (
    areas,
    cleaning,
    databases,
    maps,
    mods,
    paks,
    regions,
    universe,
    world_listings,
    worlds,
)
from sbtool.ops.starbound.assets import Assets
from sbtool.ops.starbound.mod_choice import Mods

__all__ = [
    "btree_build",
    "btree_compact",
    "btree_dump",
    "btree_get",
    "btree_ls",
    "btree_put",
    "btree_rm",
    "mods_check",
    "mods_clean",
    "mods_list",
    "mods_names",
    "mods_show",
    "mods_used",
    "pak_cat",
    "pak_create",
    "pak_extract",
    "pak_list",
    "pak_metadata",
    "sbvj_decode",
    "sbvj_encode",
    "universe_planets",
    "universe_systems",
    "world_build",
    "world_copy",
    "world_dump",
    "world_entities",
    "world_export",
    "world_region",
    "world_render",
    "world_replace",
    "world_reset",
    "world_tiles",
]

Rows = Iterator[dict[str, Any]]
#: One or several, as with a flag that can be repeated.
Names = str | Sequence[str]
Paths = PathName | Sequence[PathName]
#: The bytes of a key, or their hex digits.
Key = bytes | str

_SCALES = (1 / 16, 1 / 8, 1 / 4, 1 / 2, *range(1, 65))


def world_dump(
    file: PathName,
    *,
    only: Names = (),
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give all of a world as JSON, or `only` some parts."""
    return run(options, worlds.dump, os.fspath(file), _among(PARTS, only, "only"), to_output(output, force))


def world_build(
    json: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Build a world from a file that holds its dump."""
    return run(options, worlds.build, os.fspath(json), to_output(output, force))


def world_entities(
    path: PathName,
    *,
    name: Names = (),
    type: Names = (),
    unique_id: Names = (),
    region: Sequence[int] | None = None,
    rect: Sequence[int] | None = None,
    records: bool = False,
    skip_backups: bool = False,
    **options: Unpack[Options],
) -> Rows:
    """List the objects and creatures of a world, or of a folder of worlds, with what they hold."""
    filters = {"types": _several(type), "names": _several(name), "unique_ids": _several(unique_id)}
    area = {"region": _point(region, "region"), "rect": _optional_rect(rect)}
    return rows(
        options,
        world_listings.entities,
        os.fspath(path),
        skip_backups,
        **filters,
        **area,
        with_records=records,
    )


def world_tiles(
    path: PathName,
    *,
    region: Sequence[int] | None = None,
    rect: Sequence[int] | None = None,
    where: Names = (),
    fields: Names = (),
    count: str | None = None,
    assets: Paths = (),
    no_assets: bool = False,
    engine: str | None = None,
    skip_backups: bool = False,
    **options: Unpack[Options],
) -> Rows:
    """List the tiles of a world, or of a folder of worlds, or `count` them by a field."""
    filters = _point(region, "region"), _optional_rect(rect), _several(where)
    shown = _among(ALL_FIELDS, fields, "fields"), count, _assets(assets, no_assets, engine)
    return rows(options, world_listings.tiles, os.fspath(path), *filters, *shown, skip_backups)


def world_region(
    file: PathName,
    region: Sequence[int] | None = None,
    *,
    assets: Paths = (),
    no_assets: bool = False,
    engine: str | None = None,
    **options: Unpack[Options],
) -> dict[str, Any]:
    """Give the tiles and entities of one region, by default that of the spawn."""
    names = _assets(assets, no_assets, engine)
    stored = value(options, regions.read_region, os.fspath(file), _point(region, "region"), names)
    # Its tiles are numpy arrays.
    return dict(json.loads(dumps(stored)))


def world_render(
    file: PathName,
    *,
    format: str | None = None,
    rect: Sequence[int] | None = None,
    scale: float | None = None,
    layers: Names = (),
    overlay: Names = (),
    assets: Paths = (),
    no_assets: bool = False,
    engine: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Draw a world or ship as a PNG, or as a web page."""
    _among(("png", "html"), format or (), "format")
    if scale is not None and scale not in _SCALES:
        raise UsageError(f"scale takes a whole number from 1 to 64, or 1/2, 1/4, 1/8 or 1/16, not {scale!r}")
    shown = (
        _optional_rect(rect),
        scale,
        _among(LAYERS, layers, "layers"),
        [_among(OVERLAYS, overlay, "overlay")],
    )
    names = _assets(assets, no_assets, engine)
    return run(options, maps.render, os.fspath(file), to_output(output, force), format, *shown, names)


def world_export(
    file: PathName,
    *,
    output: PathName,
    rect: Sequence[int] | None = None,
    assets: Paths = (),
    no_assets: bool = False,
    engine: str | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Export a part of a world as a map for the Tiled editor, with its tile set beside it."""
    names = _assets(assets, no_assets, engine)
    return run(options, maps.export, os.fspath(file), to_output(output, force), _optional_rect(rect), names)


def world_copy(
    source: PathName,
    target: PathName,
    *,
    rect: Sequence[int],
    to: Sequence[int] | None = None,
    keep_ground: bool = False,
    hull: str | int | None = None,
    preview: PathName | None = None,
    assets: Paths = (),
    no_assets: bool = False,
    engine: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Copy an area of `source` into `target`, or roll it back if they are two states of one world."""
    source, target = os.fspath(source), os.fspath(target)
    require_one_stdin([source, target])
    pasting = _rect(rect), _point(to, "to"), keep_ground, None if hull is None else str(hull)
    settings = _area_settings(output, force, preview, _assets(assets, no_assets, engine))
    return run(options, areas.copy, source, target, *pasting, **settings)


def world_replace(
    file: PathName,
    *,
    set: Mapping[str, str | float],
    where: Names = (),
    rect: Sequence[int] | None = None,
    preview: PathName | None = None,
    assets: Paths = (),
    no_assets: bool = False,
    engine: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give the tiles that `where` and `rect` choose the values of `set`."""
    tiles = _optional_rect(rect), _several(where), _assignments(set, "set")
    if not set:
        raise UsageError("set names no field to change")
    settings = _area_settings(output, force, preview, _assets(assets, no_assets, engine))
    return run(options, areas.replace, os.fspath(file), *tiles, **settings)


def world_reset(
    file: PathName,
    *,
    rect: Sequence[int],
    preview: PathName | None = None,
    assets: Paths = (),
    no_assets: bool = False,
    engine: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Delete the regions that `rect` touches, so that the game generates them anew."""
    settings = _area_settings(output, force, preview, _assets(assets, no_assets, engine))
    return run(options, areas.reset, os.fspath(file), _rect(rect), **settings)


def pak_list(file: PathName, *patterns: str, **options: Unpack[Options]) -> Rows:
    """List the files of a pak, or those that match, with their sizes."""
    return rows(options, paks.list_files, os.fspath(file), _several(patterns))


def pak_metadata(file: PathName, **options: Unpack[Options]) -> dict[str, Any]:
    """Give the metadata of a pak, as `pak list --metadata` does."""
    return dict(value(options, paks.read_metadata, os.fspath(file)))


def pak_cat(
    file: PathName,
    entry: str,
    *more: str,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give the bytes of files in a pak, one after the other."""
    return run(options, paks.cat, os.fspath(file), _several((entry, *more)), to_output(output, force))


def pak_extract(
    file: PathName, *patterns: str, output: PathName, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Unpack a pak, or the files that match, into the folder `output`."""
    return run(options, paks.extract, os.fspath(file), _several(patterns), to_output(output, force))


def pak_create(
    folder: PathName,
    *,
    exclude: Names = (),
    no_skip_list: bool = False,
    meta: Mapping[str, Any] | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Pack a folder. `meta` adds to its metadata."""
    contents = _several(exclude), no_skip_list, _assignments(meta or {}, "meta")
    return run(options, paks.create, Path(folder), *contents, to_output(output, force))


def mods_list(
    *paths: PathName, without: Names = (), engine: str | None = None, **options: Unpack[Options]
) -> Rows:
    """List mods in the order in which the game loads them."""
    return rows(options, mods.list_mods, (), _mods(paths, without, engine))


def mods_check(
    *paths: PathName, without: Names = (), engine: str | None = None, **options: Unpack[Options]
) -> Result:
    """Find all that keeps the game from starting, or that it logs. The problems are the result's `rows`."""
    return run(options, mods.check, (), _mods(paths, without, engine))


def mods_names(
    *paths: PathName,
    kind: Names = (),
    name: Names = (),
    mod: Names = (),
    id: int | Sequence[int] = (),
    implied: bool = False,
    without: Names = (),
    engine: str | None = None,
    **options: Unpack[Options],
) -> Rows:
    """List which mod defines which name."""
    ids = _integers([id] if isinstance(id, int) else id, "id")
    filters = [_among(sorted(KINDS), kind, "kind")], _several(name), _several(mod), ids
    return rows(options, mods.list_names, (), _mods(paths, without, engine), *filters, implied)


def mods_show(
    asset: str, *paths: PathName, without: Names = (), engine: str | None = None, **options: Unpack[Options]
) -> dict[str, Any]:
    """Give an asset after all patches, with their changes. Its `value` is bytes if it is no JSON."""

    def described(ctx: Context) -> dict[str, Any]:
        shown = mods.show(ctx, asset, (), _mods(paths, without, engine))
        return shown.to_json() | {"value": shown.value}

    return dict(value(options, described))


def mods_used(
    save: PathName,
    *more: PathName,
    names: bool = False,
    assets: Paths = (),
    without: Names = (),
    engine: str | None = None,
    **options: Unpack[Options],
) -> Rows:
    """List the mods that characters, worlds or whole folders need, or with `names` each name in use."""
    saves = [os.fspath(each) for each in (save, *more)]
    return rows(options, mods.list_used, saves, _mods(assets, without, engine), names)


def mods_clean(
    save: PathName,
    *,
    to_ship: bool = False,
    assets: Paths = (),
    without: Names = (),
    engine: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Remove what hides a character or throws visitors off a world. The changes are the result's `rows`."""
    chosen = _mods(assets, without, engine)
    return run(options, cleaning.clean, os.fspath(save), chosen, to_ship, to_output(output, force))


def universe_systems(
    path: PathName,
    *,
    name: Names = (),
    type: Names = (),
    threat: float | Sequence[float] | None = None,
    **options: Unpack[Options],
) -> Rows:
    """List star systems. `threat` is a level, or the lowest and the highest."""
    filters = _several(name), _several(type), _threat(threat)
    return rows(options, universe.systems, os.fspath(path), *filters)


def universe_planets(
    path: PathName,
    *,
    name: Names = (),
    type: Names = (),
    threat: float | Sequence[float] | None = None,
    visited: bool = False,
    built: bool = False,
    **options: Unpack[Options],
) -> Rows:
    """List planets and moons, with their world files."""
    filters = _several(name), _several(type), _threat(threat)
    return rows(options, universe.planets, os.fspath(path), *filters, visited, built)


def btree_ls(
    file: PathName,
    *,
    prefix: Key = "",
    from_: Key = "",
    to: Key = "",
    other_root: bool = False,
    **options: Unpack[Options],
) -> Rows:
    """List the keys of a database, with what each stands for."""
    keys = _hex(prefix), _hex(from_), _hex(to)
    return rows(options, databases.list_keys, os.fspath(file), *keys, other_root)


def btree_get(
    file: PathName,
    key: Key,
    *,
    inflate: bool = False,
    decode: bool = False,
    other_root: bool = False,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give one value as it is stored, decompressed, or as JSON."""
    form = inflate, decode, other_root
    return run(options, databases.get, os.fspath(file), _hex(key), *form, to_output(output, force))


def btree_put(
    file: PathName,
    key: Key,
    value: bytes | PathName,
    *,
    deflate: bool = False,
    reindex: bool = False,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Add or replace one value, which is given as bytes or as a file."""
    pair = _hex(key), bytes(value) if isinstance(value, bytes | bytearray) else os.fspath(value)
    return run(options, databases.put, os.fspath(file), *pair, deflate, reindex, to_output(output, force))


def btree_rm(
    file: PathName,
    key: Key,
    *more: Key,
    reindex: bool = False,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Remove keys, or none if one of them is missing."""
    keys = list(map(_hex, (key, *more)))
    return run(options, databases.remove, os.fspath(file), keys, reindex, to_output(output, force))


def btree_dump(
    file: PathName,
    *,
    other_root: bool = False,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give every pair as JSON, with the values in base64."""
    return run(options, databases.dump, os.fspath(file), other_root, to_output(output, force))


def btree_build(
    json: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Build a database from a file that holds its pairs, as `btree_dump` gives them."""
    return run(options, databases.build, os.fspath(json), to_output(output, force))


def btree_compact(
    file: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Rewrite a database without its free blocks."""
    return run(options, databases.compact, os.fspath(file), to_output(output, force))


def _several(given: Names) -> tuple[str, ...]:
    names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(name, str) for name in names):
        raise UsageError(f"expected a string or a list of strings, not {given!r}")
    return names


def _among(choices: Collection[str], given: Names, argument: str) -> tuple[str, ...]:
    for word in (words := _several(given)):
        if word not in choices:
            raise UsageError(f"{argument}: {word!r} is not one of {', '.join(choices)}")
    return words


def _integers(given: Sequence[int], argument: str) -> list[int]:
    try:
        return list(map(operator.index, given))
    except TypeError:
        raise UsageError(f"{argument} takes whole numbers, not {given!r}") from None


def _point(given: Sequence[int] | None, argument: str) -> tuple[int, int] | None:
    if given is None:
        return None
    if len(numbers := _integers(given, argument)) != 2:
        raise UsageError(f"{argument} takes (x, y), not {given!r}")
    return numbers[0], numbers[1]


def _rect(given: Sequence[int]) -> Rect:
    return Rect.of(_integers(given, "rect"))


def _optional_rect(given: Sequence[int] | None) -> Rect | None:
    return None if given is None else _rect(given)


def _threat(given: float | Sequence[float] | None) -> str | None:
    if isinstance(given, tuple | list):
        return "-".join(map(str, given))
    return None if given is None else str(given)


def _hex(key: Key) -> str:
    if not isinstance(key, str | bytes | bytearray):
        raise UsageError(f"a key is bytes, or a string of hex digits, not {key!r}")
    return key if isinstance(key, str) else key.hex()


def _assignments(given: Mapping[str, Any], argument: str) -> list[str]:
    """Spell each item as `KEY=VALUE`, so that it is checked as on the command line."""
    try:
        return [f"{key}={each if isinstance(each, str) else json.dumps(each)}" for key, each in given.items()]
    except (AttributeError, TypeError):
        raise UsageError(f"{argument} takes a dict of names and plain values, not {given!r}") from None


def _paths(given: Paths) -> tuple[Path, ...]:
    return tuple(map(Path, [given] if isinstance(given, str | os.PathLike) else given))


def _engine(name: str | None) -> Engine | None:
    return None if name is None else ENGINES[_among(ENGINES, str(name).lower(), "engine")[0]]


def _assets(paths: Paths, is_off: bool, engine: str | None) -> Assets:
    return Assets(_paths(paths), is_off, _engine(engine))


def _mods(paths: Paths, without: Names, engine: str | None) -> Mods:
    return Mods(_paths(paths), _several(without), _engine(engine))


def _area_settings(
    output: PathName | None, force: bool, preview: PathName | None, assets: Assets
) -> areas.AreaSettings:
    picture = None if preview is None else os.fspath(preview)
    return {"output": to_output(output, force), "preview": picture, "assets": assets}
