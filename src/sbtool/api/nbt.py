"""The library's functions for single NBT files and regions: those of `sbtool nbt`."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any, Unpack

from sbtool.api.calling import Options, rows, run, to_output
from sbtool.core.files.source import PathName
from sbtool.games.minecraft.documents.rewriting import StorageOptions
from sbtool.ops.minecraft import nbt_reading, nbt_writing
from sbtool.ops.output import STDOUT
from sbtool.ops.result import Result

__all__ = ["nbt_chunks", "nbt_convert", "nbt_dump", "nbt_encode"]


def nbt_dump(
    file: PathName,
    path: str | None = None,
    *,
    format: str = "tree",
    chunk: tuple[int, int] | None = None,
    depth: int | None = None,
    full: bool = False,
    dialect: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Give NBT, SNBT or a region, or what `path` selects, as `tree`, `snbt`, `json`, `typed` or `raw`."""
    shown = path, format, chunk, depth, full
    return run(options, nbt_reading.dump, os.fspath(file), *shown, dialect, to_output(output, force))


def nbt_encode(
    text: PathName,
    *,
    syntax: str | None = None,
    like: PathName | None = None,
    to: str | None = None,
    compression: str | None = None,
    header: bool | None = None,
    root_name: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Make NBT or a region from a file of typed JSON or SNBT, or with `like` of plain JSON."""
    storage = StorageOptions(to, compression, header, root_name)
    original = None if like is None else os.fspath(like)
    target = to_output(output or STDOUT, force)
    return run(options, nbt_writing.encode, os.fspath(text), syntax, original, storage, target)


def nbt_convert(
    file: PathName,
    *,
    dialect: str | None = None,
    to: str | None = None,
    compression: str | None = None,
    header: bool | None = None,
    root_name: str | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Store NBT in another dialect or compression."""
    storage = StorageOptions(to, compression, header, root_name)
    target = to_output(output or STDOUT, force)
    return run(options, nbt_writing.convert, os.fspath(file), dialect, storage, target)


def nbt_chunks(region: PathName, **options: Unpack[Options]) -> Iterator[dict[str, Any]]:
    """List the chunks of a region."""
    return rows(options, nbt_reading.chunks, os.fspath(region))
