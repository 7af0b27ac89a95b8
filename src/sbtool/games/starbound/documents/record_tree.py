"""A record as a tree, whose root is its content."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.errors import EncodeError
from sbtool.core.values import Value
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import ABSENT, Steps
from sbtool.documents.rules import added_faults
from sbtool.documents.tree import ValueTree
from sbtool.games.starbound.documents.sets import RECORD_SETS
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.game_text import MARKUP
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.formats.records import Record

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written


class RecordTree(ValueTree):
    sets = RECORD_SETS
    markup = MARKUP

    def __init__(self, record: Record, path: Path | None = None) -> None:
        extras = {"trailer": record.sub_versions, "trailing_bytes": record.trailing}
        super().__init__(record.content, None, id=record.id, version=record.version, **extras)
        self._record = record
        self._path = path

    def save(self, root: Value, destination: Destination) -> Written:
        try:
            return sbvj.write(destination, self._with(root))
        except EncodeError as error:
            # Paths start below `content` here.
            del error.path[:1]
            raise

    def stored_form(self, root: Value, steps: Steps, value: Value) -> Value:
        from sbtool.games.starbound.rules.items import with_wrapped_items

        return with_wrapped_items(self._with(root), steps, value)

    def left_by_deleting(self, steps: Steps) -> Value:
        from sbtool.games.starbound.rules.slots import empty_player_slot

        return empty_player_slot(self.root, steps) if self._record.id == PLAYER_ID else ABSENT

    def added_faults(self, root: Value) -> list[Finding]:
        from sbtool.games.starbound.documents.record_rules import findings_since

        return findings_since(self._record, self._with(root))[0]

    def faults_of_name(self, root: Value, destination: Destination) -> list[Finding]:
        from sbtool.games.starbound.documents.record_rules import findings_of_name, path_of

        before = findings_of_name(self._record, self._path)
        return added_faults(before, findings_of_name(self._with(root), path_of(destination)))

    def caveats(self, root: Value, destination: Destination) -> Iterable[str]:
        from sbtool.games.starbound.documents.record_rules import findings_of_name, findings_since, path_of

        yield from findings_since(self._record, self._with(root))[1]
        for finding in findings_of_name(self._with(root), path_of(destination)):
            yield f"{destination.path}: {finding.place}: {finding.problem}"

    def _with(self, root: Value) -> Record:
        return self._record._replace(content=root)
