"""Minecraft's worlds, schematics and databases: the commands of `sbtool minecraft`, `nbt` and `leveldb`."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack
from uuid import UUID

from sbtool.api.calling import Options, rows, run, to_output
from sbtool.api.nbt import nbt_chunks, nbt_convert, nbt_dump, nbt_encode
from sbtool.core.errors import UsageError
from sbtool.core.files.source import PathName
from sbtool.games.minecraft.blocks import selection
from sbtool.games.minecraft.blocks.selection import Point, Selection
from sbtool.ops.result import Result

if TYPE_CHECKING:
    from sbtool.games.minecraft.blocks.entities import Census

__all__ = [
    "EntityOptions",
    "SelectionOptions",
    "blocks",
    "convert",
    "copy",
    "delete_entities",
    "entities",
    "leveldb_dump",
    "leveldb_get",
    "leveldb_ls",
    "leveldb_put",
    "leveldb_rm",
    "nbt_chunks",
    "nbt_convert",
    "nbt_dump",
    "nbt_encode",
    "player_list",
    "player_move",
    "player_uuid",
    "render",
    "replace",
    "trim",
]

Rows = Iterator[dict[str, Any]]
#: One, or several.
Words = str | Sequence[str]
Boxes = Sequence[int] | Sequence[Sequence[int]]
#: Bytes as they are, or hex or text as the command takes it.
Key = bytes | str


class SelectionOptions(Options, total=False):
    """The keywords that choose a part of a dimension. All that are given must hold."""

    #: `(x1, z1, x2, z2)` or `(x1, y1, z1, x2, y2, z2)`, or several of those.
    box: Boxes
    outside: Boxes
    #: Text such as `"30s"`, or a `timedelta`.
    inhabited_below: str | timedelta | None
    inhabited_above: str | timedelta | None
    status: Words
    #: A date, or an age, as text such as `"90d"` or as Python has them.
    saved_before: str | date | timedelta | None
    saved_after: str | date | timedelta | None


class EntityOptions(SelectionOptions, total=False):
    """The keywords that choose entities."""

    block_entities: bool
    type: Words
    name: Words
    uuid: UUID | str | Sequence[UUID | str]
    at: Sequence[int] | None


def blocks(
    path: PathName,
    *,
    name: Words = (),
    at: Sequence[int] | None = None,
    count: str | None = None,
    dimension: str | None = None,
    **options: Unpack[SelectionOptions],
) -> Rows:
    """List the blocks of a world or schematic, or count them by `"name"` or `"state"`."""
    from sbtool.ops.minecraft import listing

    wanted = _several(name), _point(at), _choice("count", count, ("name", "state")), dimension
    return rows(options, listing.blocks, os.fspath(path), *wanted, _take_selection(options))


def entities(
    path: PathName,
    *,
    count: str | None = None,
    records: bool = False,
    dimension: str | None = None,
    **options: Unpack[EntityOptions],
) -> Rows:
    """List entities or block entities, or count them by `"type"`, `"chunk"` or `"item"`."""
    from sbtool.ops.minecraft import listing

    census, counted = _take_census(options, records), _choice("count", count, ("type", "chunk", "item"))
    return rows(options, listing.entities, os.fspath(path), census, counted, dimension)


def delete_entities(
    path: PathName,
    *,
    dimension: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[EntityOptions],
) -> Result:
    """Delete the entities or block entities that the keywords select."""
    from sbtool.ops.minecraft import editing

    chosen = os.fspath(path), _take_census(options), dimension
    return run(options, editing.delete_entities, *chosen, to_output(output, force))


def replace(
    path: PathName,
    old: str,
    new: str,
    *,
    at: Sequence[int] | None = None,
    biomes: bool = False,
    keep_properties: bool = False,
    dimension: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[SelectionOptions],
) -> Result:
    """Put one block or biome in the place of others."""
    from sbtool.ops.minecraft import editing

    how = _point(at), biomes, keep_properties, dimension, _take_selection(options)
    return run(options, editing.replace, os.fspath(path), str(old), str(new), *how, to_output(output, force))


def trim(
    world: PathName,
    *,
    dimension: str | None = None,
    force_loaded: bool = False,
    damaged: bool = False,
    preview: PathName | None = None,
    force: bool = False,
    **options: Unpack[SelectionOptions],
) -> Result:
    """Delete the selected chunks and free their space."""
    from sbtool.ops.minecraft import trimming

    chosen = Path(world), dimension, _take_selection(options), force_loaded, damaged
    return run(options, trimming.trim, *chosen, *to_output(preview, force))


def copy(
    source: PathName, target: PathName, *, dimension: str | None = None, **options: Unpack[SelectionOptions]
) -> Result:
    """Roll the selected chunks back to what they are in a copy of the world."""
    from sbtool.ops.minecraft import copying

    return run(options, copying.copy, Path(source), Path(target), dimension, _take_selection(options))


def convert(
    path: PathName,
    output: PathName | None = None,
    *,
    to: str | None = None,
    box: Sequence[int] = (),
    dimension: str | None = None,
    no_air: bool = False,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Write a schematic or a box of a world as a schematic of any kind, or as a 3D model."""
    from sbtool.games.minecraft.schematics.kinds import TARGETS
    from sbtool.ops.minecraft import converting

    how = _choice("to", to, TARGETS), selection.boxes_of([box])[0] if box else None, dimension, no_air
    return run(options, converting.convert, os.fspath(path), to_output(output, force), *how)


def render(
    path: PathName,
    output: PathName | None = None,
    *,
    format: str | None = None,
    dimension: str | None = None,
    overlay: str | None = None,
    below: int | None = None,
    scale: float | None = None,
    bare: bool = False,
    view: str | None = None,
    size: int | None = None,
    turn: int | None = None,
    force: bool = False,
    **options: Unpack[SelectionOptions],
) -> Result:
    """Draw a world as a map from above, or a schematic from four sides."""
    from sbtool.ops.minecraft import rendering

    chart = _choice("format", format, ("png", "html")), _choice("overlay", overlay, ("inhabited",)), below
    zoom = _choice("scale", scale, (1 / 16, 1 / 8, 1 / 4, 1 / 2, *range(1, 65)), "1 to 64, or 1/2 to 1/16")
    look = rendering.Look(*chart, zoom, bare or None, view, size, _choice("turn", turn, (0, 90, 180, 270)))
    chosen = dimension, _take_selection(options)
    return run(options, rendering.render, os.fspath(path), to_output(output, force), *chosen, look)


def player_list(world: PathName, **options: Unpack[Options]) -> Rows:
    """List the players of a world, and where they are."""
    from sbtool.ops.minecraft import players

    return rows(options, players.player_list, Path(world))


def player_move(
    world: PathName,
    player: str,
    *,
    to: Sequence[float] | str,
    dimension: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Put a player at `(x, y, z)`, or at the `"spawn"`."""
    from sbtool.ops.minecraft import players

    place = None if to == "spawn" else list(map(float, _triple(to, int | float, 'three numbers or "spawn"')))
    return run(options, players.player_move, Path(world), str(player), place, dimension)


def player_uuid(
    world: PathName,
    player: str,
    *,
    to: UUID | str,
    name: str | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give a player another UUID: the `"online"` one, the `"offline"` one, or any."""
    from sbtool.ops.minecraft import players

    return run(options, players.player_uuid, Path(world), str(player), str(to), name, force)


def leveldb_ls(
    world: PathName, *, prefix: Key = b"", first: Key = b"", last: Key = b"", **options: Unpack[Options]
) -> Rows:
    """List the keys of a Bedrock world. `first` and `last` are `--from` and `--to`."""
    from sbtool.ops.minecraft import leveldb

    return rows(options, leveldb.ls, os.fspath(world), _key(prefix), _key(first), _key(last))


def leveldb_get(
    world: PathName,
    key: Key,
    *,
    decode: bool = False,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give one value as it is stored, or with `decode` as JSON."""
    from sbtool.ops.minecraft import leveldb

    return run(options, leveldb.get, os.fspath(world), _key(key), decode, to_output(output, force))


def leveldb_dump(
    world: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Give every pair as JSON, values in base64."""
    from sbtool.ops.minecraft import leveldb

    return run(options, leveldb.dump, os.fspath(world), to_output(output, force))


def leveldb_put(
    world: PathName,
    key: Key,
    value: bytes,
    *,
    raw: bool = False,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Add or replace one value."""
    from sbtool.ops.minecraft import leveldb

    if not isinstance(value, bytes):
        raise UsageError(f"a value is bytes, not {type(value).__name__}")
    return run(options, leveldb.put, os.fspath(world), _key(key), value, raw, to_output(output, force))


def leveldb_rm(
    world: PathName,
    *keys: Key,
    raw: bool = False,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Remove keys: all of them, or none if one is missing."""
    from sbtool.ops.minecraft import leveldb

    return run(options, leveldb.rm, os.fspath(world), list(map(_key, keys)), raw, to_output(output, force))


def _take_selection(options: SelectionOptions) -> Selection:
    """The selection, whose keywords are removed from `options`."""
    times = options.pop("inhabited_below", None), options.pop("inhabited_above", None)
    moments = options.pop("saved_before", None), options.pop("saved_after", None)
    below, above = (None if each is None else selection.ticks_of(_time_text(each)) for each in times)
    before, after = (None if each is None else selection.moment_of(_time_text(each)) for each in moments)
    boxes, outside = (
        selection.boxes_of(_several(each)) for each in (options.pop("box", ()), options.pop("outside", ()))
    )
    statuses = selection.statuses_of(_several(options.pop("status", ())))
    return Selection(boxes, outside, below, above, statuses, before, after)


def _take_census(options: EntityOptions, with_records: bool = False) -> Census:
    from sbtool.games.minecraft.blocks.entities import Census

    try:
        uuids = [UUID(str(each)) for each in _several(options.pop("uuid", ()))]
    except ValueError:
        raise UsageError("uuid takes a UUID, or its 32 hex digits") from None
    where = _take_selection(options).narrowed_to(_point(options.pop("at", None)))
    types, names = _several(options.pop("type", ())), _several(options.pop("name", ()))
    return Census(where, options.pop("block_entities", False), types, names, uuids, with_records)


def _several(given: Any) -> tuple[Any, ...]:
    if isinstance(given, Collection) and not isinstance(given, str):
        return tuple(given)
    return () if given is None else (given,)


def _time_text(given: object) -> str:
    return f"{given.total_seconds():f}s" if isinstance(given, timedelta) else str(given)


def _choice(name: str, given: Any, choices: Sequence[Any], words: str = "") -> Any:
    if given is not None and given not in choices:
        raise UsageError(f"{name} takes {words or ', '.join(map(repr, choices))}, not {given!r}")
    return given


def _triple(given: object, kind: Any, expected: str) -> Any:
    if len(axes := _several(given)) != 3 or not all(isinstance(axis, kind) for axis in axes):
        raise UsageError(f"a position is {expected}, not {given!r}")
    return axes


def _point(given: Sequence[int] | None) -> Point | None:
    return None if given is None else _triple(given, int, "three whole numbers")


def _key(given: Key) -> bytes:
    from sbtool.ops.minecraft.leveldb import key_of

    if not isinstance(given, bytes | str):
        raise UsageError(f"a key is bytes or text, not {given!r}")
    return given if isinstance(given, bytes) else key_of(given)
