"""Holding a database that is built from a dump to the rules, before it takes its place."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.damage import DamageList, OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.wording import count_text
from sbtool.documents.findings import Finding
from sbtool.documents.rules import added_faults, refuse_faults
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.world.reader import World, is_world
from sbtool.games.starbound.rules.effects import added_notes
from sbtool.games.starbound.rules.world import world_findings


class BuildGuard:
    """Refuses a world with a fault that the file which it replaces does not have."""

    def __init__(self, destination: Destination, unchecked: bool, jobs: int | None = 1) -> None:
        self._destination = destination
        self._unchecked = unchecked
        self._jobs = jobs
        self.warnings: list[str] = []

    def inspect(self, built: Source) -> None:
        damage = DamageList()
        after = [] if self._unchecked else list(_findings(built, damage.append, self._jobs))
        before = self._findings_of_replaced() if after else []
        refuse_faults(str(self._destination.path), added_faults(before, after))
        self.warnings = added_notes(before, after)
        if damage:
            values = count_text(len(damage), "value")
            self.warnings.append(f"the game will not be able to read {values}; `sbtool check` tells more")

    def _findings_of_replaced(self) -> list[Finding]:
        if self._destination.stream is not None or not self._destination.path.is_file():
            return []
        try:
            with Source.open(self._destination.path) as replaced:
                return list(_findings(replaced, lambda error: None, self._jobs))
        except FormatError:
            return []


def _findings(source: Source, on_damage: OnDamage, jobs: int | None) -> Iterator[Finding]:
    tree = BTree(source)
    if is_world(tree.header):
        yield from world_findings(World(tree), on_damage, jobs)
