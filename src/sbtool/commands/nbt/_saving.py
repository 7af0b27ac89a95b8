"""Writing an NBT file or a region, and telling the user what it became."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sbtool.commands.options.writing import Output
from sbtool.core.errors import UsageError
from sbtool.core.files.safe_write import Destination
from sbtool.games.minecraft.documents.encode_checks import RegionVetting, vet_file
from sbtool.games.minecraft.documents.file import NbtDocument
from sbtool.games.minecraft.documents.rewriting import StorageOptions
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import SUFFIXES, Region
from sbtool.games.minecraft.formats.region_write import Change, write_region
from sbtool.output import streams
from sbtool.output.progress import tracked


def names_region(destination: Destination) -> bool:
    return destination.path.suffix.lower() in SUFFIXES


class Saving(NamedTuple):
    output: Output
    destination: Destination
    #: Write it even if it breaks a rule that its baseline does not.
    unchecked: bool

    def file(
        self, file: NbtFile, target: StorageOptions, from_snbt: bool, baseline: NbtDocument | None = None
    ) -> None:
        if names_region(self.destination):
            raise UsageError(f"{self.destination.path}: is the name of a region, and the input is not one")
        warnings: list[str] = []
        file = target.apply(file, self.destination.path.name, warnings, from_snbt)
        if not self.unchecked:
            warnings += vet_file(file, self.destination, baseline)
        header = "" if file.header_version is None else " with a header"
        method = "uncompressed" if file.packing.method == "none" else file.packing.method
        storage = f"{file.dialect.name}{header}, {method}"
        write = file.writer()
        del file
        written = write(self.destination)
        for warning in warnings:
            streams.warn(warning)
        self.output.report(written, storage)

    def region(
        self, changes: Iterable[Change], baseline: Region | None = None, base: Region | None = None
    ) -> None:
        """`changes` are made to `base`, or else to an empty region."""
        vetting = RegionVetting(self.destination, baseline)
        inspect = None if self.unchecked else vetting.inspect
        written = write_region(self.destination, tracked(changes, "Writing", "chunks"), base, inspect)
        self.output.report(written, "region")
        for warning in vetting.warnings():
            streams.warn(warning)
