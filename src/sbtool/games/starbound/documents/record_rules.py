"""Holding a character that is edited, or encoded from JSON, to the rules."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.values import Value, dig
from sbtool.documents.findings import Finding
from sbtool.documents.rules import added_faults, refuse_faults
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.rules.effects import added_notes
from sbtool.games.starbound.rules.player import name_findings, player_findings
from sbtool.games.starbound.rules.slots import resizing_findings

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination


class StoredPlayer(NamedTuple):
    content: Value
    path: Path | None

    def findings(self) -> list[Finding]:
        return [*name_findings(self.content, self.path), *player_findings(self.content)]


def path_of(destination: Destination) -> Path | None:
    return None if destination.stream else destination.path


def faults_since(old: StoredPlayer | None, new: StoredPlayer) -> list[Finding]:
    """The faults of `new` that `old`, an earlier state of the character, does not have."""
    if old is None:
        return added_faults([], new.findings())
    shortened = added_faults([], resizing_findings(old.content, new.content))
    named = {fault.place for fault in shortened}
    # A bag that was too short and has grown is no worse than it was.
    named |= {fault.place for fault in old.findings() if fault.severity == "fault"}
    return shortened + [fault for fault in added_faults([], new.findings()) if fault.place not in named]


def notes_since(old: StoredPlayer | None, new: StoredPlayer) -> list[str]:
    resized = resizing_findings(old.content, new.content) if old else ()
    return added_notes(old.findings() if old else [], [*resized, *new.findings()])


def hold_to_rules(record: Record, destination: Destination, like: StoredPlayer | None) -> list[str]:
    """Refuse a fault that is not in `like`, or else in the file being replaced. Gives the new notes."""
    if record.id != PLAYER_ID:
        return []
    new = StoredPlayer(record.content, path_of(destination))
    old = like or _replaced_player(new)
    refuse_faults(str(destination.path), faults_since(old, new))
    return notes_since(old, new)


def _replaced_player(new: StoredPlayer) -> StoredPlayer | None:
    """The same character in the file that `new` is to replace."""
    if new.path is None or not new.path.is_file():
        return None
    try:
        with Source.open(new.path) as source:
            record = sbvj.read(source)
    except FormatError:
        return None
    is_same = record.id == PLAYER_ID and dig(record.content, "uuid") == dig(new.content, "uuid")
    return StoredPlayer(record.content, new.path) if is_same else None
