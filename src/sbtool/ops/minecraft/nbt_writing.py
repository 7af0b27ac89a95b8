"""Writing NBT files and regions: from text, or in another dialect or compression."""

from __future__ import annotations

from collections.abc import Iterable

from sbtool.core.errors import UsageError
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import require_one_stdin
from sbtool.core.json.fields import read_from
from sbtool.games.minecraft.documents.encode_checks import RegionVetting, replaced_file, vet_file
from sbtool.games.minecraft.documents.file import NbtDocument, SnbtDocument
from sbtool.games.minecraft.documents.incomplete import require_whole
from sbtool.games.minecraft.documents.opening import open_minecraft
from sbtool.games.minecraft.documents.region_file import RegionDocument
from sbtool.games.minecraft.documents.rewriting import (
    StorageOptions,
    read_typed_file,
    recompressed,
    snbt_chunks,
)
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import SUFFIXES, Region
from sbtool.games.minecraft.formats.region_write import Change, write_region
from sbtool.games.minecraft.formats.typed_file import REGION_FORMAT, typed_format
from sbtool.games.minecraft.formats.typed_region import region_from_typed
from sbtool.ops.context import Context
from sbtool.ops.dumps import open_dump, read_like
from sbtool.ops.output import Output
from sbtool.ops.result import Result

SYNTAXES = ("typed", "snbt")


def encode(
    ctx: Context, text: str, syntax: str | None, like: str | None, storage: StorageOptions, output: Output
) -> Result:
    """Write a file or a region from typed JSON, from SNBT, or with `like` from plain JSON."""
    require_one_stdin([text, like])
    if like is not None:
        if syntax:
            ctx.warn("--syntax has no effect with --like, which reads plain JSON")
        return _encode_like(ctx, text, like, storage, output)
    with open_dump(text, "nbt encode") as source:
        destination = output.apart_from(ctx, source)
        kind = None if syntax == "snbt" else typed_format(source)
        if kind == REGION_FORMAT:
            return _write_region(ctx, destination, region_from_typed(source, storage.chunk_compression()))
        if kind or syntax == "typed":
            return _write_file(ctx, destination, read_typed_file(source), storage)

        def read_snbt() -> NbtFile:
            document = SnbtDocument.read(source, may_be_json=syntax == "snbt")
            ctx.warn(*document.warnings)
            if not ctx.unchecked and not _names_region(destination):
                require_whole(document.file, replaced_file(destination))
            return document.file

        if _names_region(destination):
            return _write_region(ctx, destination, snbt_chunks(read_snbt(), storage.chunk_compression()))
        return _write_file(ctx, destination, read_snbt(), storage, from_snbt=True)


def convert(ctx: Context, file: str, dialect: str | None, storage: StorageOptions, output: Output) -> Result:
    from sbtool.games.minecraft.schematics.kinds import require_same_kind

    is_unchanged = storage == StorageOptions()
    with ctx.reading(open_minecraft(file, dialect)) as document, read_from(document.name):
        if not isinstance(document, RegionDocument):
            require_same_kind(document.file.value, document.name, output.path or "", is_unchanged)
        if is_unchanged:
            hint = "name a dialect with --to, or a compression with --compression"
            raise UsageError("nothing to convert to", hint)
        destination = output.destination(ctx, document.source)
        if isinstance(document, RegionDocument):
            changes = recompressed(document, document.iter_chunks(), storage.chunk_compression())
            return _write_region(ctx, destination, changes, document.region)
        from_snbt = isinstance(document, SnbtDocument)
        return _write_file(ctx, destination, document.file, storage, from_snbt, document)


def _encode_like(ctx: Context, text: str, like: str, storage: StorageOptions, output: Output) -> Result:
    from sbtool.games.minecraft.documents.like import changes_like
    from sbtool.games.minecraft.documents.value_types import NbtTypes

    with open_dump(text, "nbt encode") as source, open_minecraft(like) as original:
        destination = output.destination(ctx, original.source)
        if isinstance(original, RegionDocument) and storage != StorageOptions():
            hint = "`sbtool nbt convert` changes that"
            raise UsageError("with --like, a region is stored as the original is", hint)
        if typed_format(source):
            raise UsageError(f"{source.name}: is typed JSON, which needs no --like")
        if isinstance(original, RegionDocument):
            warnings: list[str] = []
            changes = changes_like(source, original.region, warnings)
            result = _write_region(ctx, destination, changes, original.region, original.region)
            ctx.warn(*warnings)
            return result
        file = original.file.with_value(read_like(ctx, source, original.file.value, NbtTypes()))
        if not ctx.unchecked:
            require_whole(file, original.file)
        return _write_file(ctx, destination, file, storage, baseline=original)


def _names_region(destination: Destination) -> bool:
    return destination.path.suffix.lower() in SUFFIXES


def _write_file(
    ctx: Context,
    destination: Destination,
    file: NbtFile,
    storage: StorageOptions,
    from_snbt: bool = False,
    baseline: NbtDocument | None = None,
) -> Result:
    if _names_region(destination):
        raise UsageError(f"{destination.path}: is the name of a region, and the input is not one")
    warnings: list[str] = []
    file = storage.apply(file, destination.path.name, warnings, from_snbt)
    if not ctx.unchecked:
        warnings += vet_file(file, destination, baseline)
    header = "" if file.header_version is None else " with a header"
    method = "uncompressed" if file.packing.method == "none" else file.packing.method
    detail = f"{file.dialect.name}{header}, {method}"
    write = file.writer()
    del file
    written = write(destination)
    ctx.warn(*warnings)
    return ctx.result(change=written, detail=detail)


def _write_region(
    ctx: Context,
    destination: Destination,
    changes: Iterable[Change],
    baseline: Region | None = None,
    base: Region | None = None,
) -> Result:
    """Make `changes` to `base`, or else to an empty region."""
    vetting = RegionVetting(destination, baseline)
    inspect = None if ctx.unchecked else vetting.inspect
    written = write_region(destination, ctx.tracked(changes, "Writing", "chunks"), base, inspect)
    ctx.warn(*vetting.warnings())
    return ctx.result(change=written, detail="region")
