"""Holding what `nbt encode` and `nbt convert` write to the rules, as an edit is held."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.core.wording import first_few, join_present
from sbtool.documents.findings import Finding
from sbtool.documents.rules import added_faults, refuse_faults
from sbtool.games.minecraft.documents.file import NbtDocument
from sbtool.games.minecraft.formats.detect import parse_file
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import Grid, Region
from sbtool.games.minecraft.rules import chunks
from sbtool.games.minecraft.rules.caveats import file_caveats
from sbtool.games.minecraft.rules.files import file_findings, storage_findings


def replaced_file(destination: Destination) -> NbtFile | None:
    """The NBT that is about to be written over, if there is any."""
    if destination.stream is None and destination.path.is_file():
        with contextlib.suppress(OSError, FormatError), Source.open(destination.path) as source:
            return parse_file(source.read_all(), source.name).file
    return None


def vet_file(file: NbtFile, destination: Destination, baseline: NbtDocument | None) -> list[str]:
    """Refuse a fault that `baseline`, or else the file to be replaced, does not have. Gives warnings.

    With neither, the text is all there is: a fault in its values is kept, and told.
    """
    path = destination.path
    old = baseline.file if baseline else replaced_file(destination)
    findings = list(file_findings(file, path))
    if old is None:
        refuse_faults(str(path), added_faults((), storage_findings(file, path)))
    else:
        before = file_findings(old, Path(baseline.name) if baseline else path)
        refuse_faults(str(path), added_faults(before, findings))
    return [*_told(path, findings), *(file_caveats(path, old.value, file.value) if old else ())]


class RegionVetting:
    """`vet_file` for a region. `inspect` is to be shown each chunk of the result."""

    def __init__(self, destination: Destination, baseline: Region | None) -> None:
        self._path = destination.path
        self._replaces_file = destination.stream is None and destination.path.is_file()
        self._grid = Grid.of_file(destination.path.name)
        self._baseline = baseline
        self._kept: list[Finding] = []

    def inspect(self, slot: int, value: Value) -> None:
        faults = added_faults((), chunks.findings_in_slot(value, self._grid, slot))
        if faults:
            refuse_faults(str(self._path), added_faults(self._before(slot, value), faults))
            self._kept += faults

    def warnings(self) -> list[str]:
        return _told(self._path, self._kept)

    def _before(self, slot: int, value: Value) -> list[Finding]:
        with self._old_region() as region, contextlib.suppress(FormatError):
            if region and slot in region.locations:
                return list(chunks.findings_in_slot(region.read(slot).value, region.grid, slot))
            if region and region.is_plausible():
                return []
        return list(chunks.findings_in_slot(value, Grid(None), slot))

    @contextlib.contextmanager
    def _old_region(self) -> Iterator[Region | None]:
        if self._baseline or not self._replaces_file:
            yield self._baseline
        else:
            with Source.open(self._path) as source:
                yield Region(source)


def _told(path: Path, findings: Iterable[Finding]) -> list[str]:
    faults = [join_present(": ", fault.place, fault.problem) for fault in added_faults((), findings)]
    return [f"{path}: has a fault: {first_few(faults, 1)}"] if faults else []
