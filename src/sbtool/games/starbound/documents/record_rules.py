"""Holding a file of one record to the rules, when it is checked, edited, or encoded from JSON."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.values import Value, dig
from sbtool.documents.findings import Finding
from sbtool.documents.rules import added_faults, refuse_faults
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.rules.effects import added_notes, unloadable_warnings
from sbtool.games.starbound.rules.loading import as_findings, is_from_openstarbound, violations_of
from sbtool.games.starbound.rules.player import name_findings, size_violations
from sbtool.games.starbound.rules.slots import resizing_findings

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination


def record_findings(record: Record, path: Path | None) -> list[Finding]:
    return [*findings_of_name(record, path), *as_findings(record, violations_of(record))]


def findings_of_name(record: Record, path: Path | None) -> list[Finding]:
    is_player = record.id == PLAYER_ID
    return list(name_findings(record.content, path, is_from_openstarbound(record))) if is_player else []


def path_of(destination: Destination) -> Path | None:
    return None if destination.stream else destination.path


def findings_since(old: Record, new: Record) -> tuple[list[Finding], list[str]]:
    """The faults that `new` has and its earlier state `old` has not, and its new notes as sentences."""
    resized = list(resizing_findings(old.content, new.content)) if new.id == PLAYER_ID else []
    after = violations_of(new, old.content) if old.version == new.version else violations_of(new)
    before = violations_of(old) if after else []
    # Part of what was missing as a whole is no worse than that, nor is a short bag that has grown.
    broken = {each.steps for each in before if each.severity == "fault"}
    after = [
        each
        for each in after
        if not any(each.steps[:depth] in broken for depth in range(len(each.steps) + each.is_relaxed))
    ]
    told = {each.place for each in resized if each.severity == "fault"}
    was = as_findings(old, before)
    now = resized + [each for each in as_findings(new, after) if each.place not in told]
    return added_faults(was, now), added_notes(was, now)


def hold_to_rules(
    record: Record, destination: Destination, like: tuple[Record, Path | None] | None
) -> list[str]:
    """Refuse a fault that is not in `like`, or else in the file being replaced. Gives warnings.

    With neither, what breaks the schema is only warned of: the text may have been dumped with that fault.
    """
    path = path_of(destination)
    old, old_path = like or (_replaced(record, path), path)
    named_before = findings_of_name(old, old_path) if old else []
    if not added_faults([], named_before):
        refuse_faults(str(destination.path), added_faults([], findings_of_name(record, path)))
    if old is None or old.id != record.id:
        if record.id == PLAYER_ID and not is_from_openstarbound(record):
            sizes = as_findings(record, size_violations(record.content, is_current=False))
            refuse_faults(str(destination.path), added_faults([], sizes))
        findings = as_findings(record, violations_of(record))
        return [*unloadable_warnings(added_faults([], findings)), *added_notes([], findings)]
    faults, notes = findings_since(old, record)
    refuse_faults(str(destination.path), faults)
    return notes


def _replaced(new: Record, path: Path | None) -> Record | None:
    """The same character, or other record, in the file that `new` is to replace."""
    if path is None or not path.is_file():
        return None
    try:
        with Source.open(path) as source:
            record = sbvj.read(source)
    except FormatError:
        return None
    return record if _identity(record) == _identity(new) else None


def _identity(record: Record) -> tuple[str, Value]:
    return record.id, dig(record.content, "uuid")
