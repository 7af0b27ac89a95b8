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
from sbtool.games.starbound.rules.effects import added_notes, unloadable_warnings
from sbtool.games.starbound.rules.loading import MEND
from sbtool.games.starbound.rules.world import world_findings

# Half of the members of the metadata.
_MADE_UP_GAPS = 5


class BuildGuard:
    """Refuses a world with a fault that the file which it replaces does not have.

    What the game's loaders reject is only warned of, unless the dump asks to be held to that too.
    """

    def __init__(self, destination: Destination, unchecked: bool, jobs: int | None = 1) -> None:
        self._destination = destination
        self._unchecked = unchecked
        self._jobs = jobs
        self.warnings: list[str] = []

    def inspect(self, built: Source, is_strict: bool = False) -> None:
        damage = DamageList()
        after = [] if self._unchecked else list(_findings(built, damage.append, self._jobs))
        before = self._findings_of_replaced() if after else []
        faults = added_faults(before, after)
        is_strict = is_strict and not _is_made_up(after)
        refuse_faults(
            str(self._destination.path), [each for each in faults if is_strict or each.advice != MEND]
        )
        self.warnings = [*unloadable_warnings(faults), *added_notes(before, after)]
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


def _is_made_up(findings: list[Finding]) -> bool:
    """Whether the metadata lacks so much that the world is a mere container, which no game has written."""
    return sum(each.place.rpartition(".")[0] == "metadata.content" for each in findings) >= _MADE_UP_GAPS


def _findings(source: Source, on_damage: OnDamage, jobs: int | None) -> Iterator[Finding]:
    tree = BTree(source)
    if is_world(tree.header):
        yield from world_findings(World(tree), on_damage, jobs)
