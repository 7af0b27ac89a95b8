"""Writing an NBT file or a region, and telling the user what it became."""

from __future__ import annotations

from collections.abc import Iterable

from sbtool.commands._writing import Output
from sbtool.core.errors import UsageError
from sbtool.core.files.safe_write import Destination
from sbtool.games.minecraft.documents.rewriting import Target
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import SUFFIXES
from sbtool.games.minecraft.formats.region_write import Change, write_region
from sbtool.output import streams
from sbtool.output.progress import tracked


def names_region(destination: Destination) -> bool:
    return destination.path.suffix.lower() in SUFFIXES


def save_file(
    file: NbtFile, target: Target, from_snbt: bool, output: Output, destination: Destination
) -> None:
    if names_region(destination):
        raise UsageError(f"{destination.path}: is the name of a region, and the input is not one")
    warnings: list[str] = []
    file = target.apply(file, destination.path.name, warnings, from_snbt)
    written = file.write(destination)
    for warning in warnings:
        streams.warn(warning)
    header = "" if file.header_version is None else " with a header"
    method = "uncompressed" if file.packing.method == "none" else file.packing.method
    output.report(written, f"{file.dialect.name}{header}, {method}")


def save_region(changes: Iterable[Change], output: Output, destination: Destination) -> None:
    output.report(write_region(destination, tracked(changes, "Writing", "chunks")), "region")
