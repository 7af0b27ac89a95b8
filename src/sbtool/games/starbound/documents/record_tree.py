"""A record as a tree, whose root is its content."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.errors import EncodeError
from sbtool.core.values import Value
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import Steps
from sbtool.documents.rules import added_faults
from sbtool.documents.tree import ValueTree
from sbtool.games.starbound.documents.sets import RECORD_SETS
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.game_text import MARKUP
from sbtool.games.starbound.formats.records import Record

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written


class RecordTree(ValueTree):
    sets = RECORD_SETS
    markup = MARKUP

    def __init__(self, record: Record) -> None:
        extras = {"trailer": record.sub_versions, "trailing_bytes": record.trailing}
        super().__init__(record.content, None, id=record.id, version=record.version, **extras)
        self._record = record

    def save(self, root: Value, destination: Destination) -> Written:
        try:
            return sbvj.write(destination, self._record._replace(content=root))
        except EncodeError as error:
            # Paths start below `content` here.
            del error.path[:1]
            raise


class PlayerTree(RecordTree):
    def __init__(self, record: Record, path: Path | None) -> None:
        super().__init__(record)
        self._path = path

    def left_by_deleting(self, steps: Steps) -> Value:
        from sbtool.games.starbound.rules.slots import empty_player_slot

        return empty_player_slot(self.root, steps)

    def added_faults(self, root: Value) -> list[Finding]:
        from sbtool.games.starbound.documents.record_rules import StoredPlayer, faults_since

        return faults_since(StoredPlayer(self.root, None), StoredPlayer(root, None))

    def faults_of_name(self, root: Value, destination: Destination) -> list[Finding]:
        from sbtool.games.starbound.documents.record_rules import path_of
        from sbtool.games.starbound.rules.player import name_findings

        before = name_findings(self._record.content, self._path)
        return added_faults(before, name_findings(root, path_of(destination)))

    def caveats(self, root: Value, destination: Destination) -> Iterable[str]:
        from sbtool.games.starbound.documents.record_rules import StoredPlayer, notes_since, path_of
        from sbtool.games.starbound.rules.player import name_findings

        yield from notes_since(StoredPlayer(self._record.content, self._path), StoredPlayer(root, self._path))
        for fault in name_findings(root, path_of(destination)):
            yield f"{destination.path}: {fault.place}: {fault.problem}"
