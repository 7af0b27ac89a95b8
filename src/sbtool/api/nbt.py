"""The library's functions for single NBT files and regions: those of `sbtool nbt`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from sbtool.api.arguments import (
    Rows,
    optional,
    to_choice,
    to_integer,
    to_integers,
    to_name,
    to_output,
    to_text,
)
from sbtool.api.calling import Options, rows, run
from sbtool.core.files.source import PathName
from sbtool.games.minecraft.formats.dialects import DIALECTS
from sbtool.ops.output import STDOUT
from sbtool.ops.result import Result

if TYPE_CHECKING:
    from sbtool.games.minecraft.documents.rewriting import StorageOptions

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
    from sbtool.ops.minecraft import nbt_reading

    style = to_choice(format, "format", nbt_reading.STYLES)
    part = to_integers(chunk, "chunk", "x, z"), optional(to_integer, depth, "depth", 0)
    shown = optional(to_text, path), style, *part, full, to_choice(dialect, "dialect", DIALECTS)
    return run(options, nbt_reading.dump, to_name(file), *shown, to_output(output, force))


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
    from sbtool.ops.minecraft import nbt_writing

    storage = _storage(to, compression, header, root_name)
    original = optional(to_name, like)
    target = to_output(output or STDOUT, force)
    return run(
        options,
        nbt_writing.encode,
        to_name(text),
        to_choice(syntax, "syntax", nbt_writing.SYNTAXES),
        original,
        storage,
        target,
    )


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
    from sbtool.ops.minecraft import nbt_writing

    storage = _storage(to, compression, header, root_name)
    target = to_output(output or STDOUT, force)
    return run(
        options, nbt_writing.convert, to_name(file), to_choice(dialect, "dialect", DIALECTS), storage, target
    )


def nbt_chunks(region: PathName, **options: Unpack[Options]) -> Rows:
    """List the chunks of a region."""
    from sbtool.ops.minecraft import nbt_reading

    return rows(options, nbt_reading.chunks, to_name(region))


def _storage(
    to: str | None, compression: str | None, header: bool | None, root_name: str | None
) -> StorageOptions:
    from sbtool.games.minecraft.documents.rewriting import StorageOptions
    from sbtool.games.minecraft.formats.chunks import COMPRESSION_IDS

    method = to_choice(compression, "compression", COMPRESSION_IDS)
    return StorageOptions(to_choice(to, "to", DIALECTS), method, header, optional(to_text, root_name))
