"""Checking a database: its container, and every value."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from sbtool.core.errors import FormatError
from sbtool.documents.findings import Finding
from sbtool.games.starbound.formats.btree.check import ContainerProblem, check_container
from sbtool.games.starbound.formats.btree.header import MODERN
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.btree.tolerant_walk import KeyRange
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import DATABASE_NAME
from sbtool.games.starbound.rules.effects import SHIP_AT_RISK, is_ship_name, keeps_from_loading

_WORLD_SUFFIXES = (".world", ".shipworld", ".tempworld")
_MISNAMED = "if it is a world with a damaged header, `sbtool repair` mends that; otherwise rename the file"
_UNPARSED = "if the game fails on it too, replace it (`sbtool repair --from`) or drop it (`sbtool btree rm`)"


class Checkable(Protocol):
    """A document of a database, as far as a check needs it."""

    name: str
    format: str
    tree: BTree

    def explain(self, pair: Pair) -> str | None: ...

    def inflate(self, pair: Pair) -> bytes: ...

    def validate(self, pair: Pair) -> None: ...


def plain_key(key: bytes) -> str:
    return f"key {key.hex()}"


def describe_span(span: KeyRange, name: Callable[[bytes], str]) -> str:
    """`from the tiles of region 3,4 up to the entities of region 0,1`."""
    low, high = name(span.low) if span.low else "the start", name(span.high) if span.high else "the end"
    return f"from {low} up to {high}"


def finding_of(problem: ContainerProblem, file_name: str) -> Finding:
    finding = Finding.from_error(problem.error, file_name)
    return finding if problem.is_fault else finding._replace(severity="note")


def finding_of_value(document: Checkable, pair: Pair, error: FormatError) -> Finding:
    finding = Finding.from_error(error, document.name)
    meaning = document.explain(pair)
    place = f"{meaning}, {finding.place}" if meaning else finding.place
    return finding._replace(place=place, advice=finding.advice or _advice(document, pair))


def _advice(document: Checkable, pair: Pair) -> str | None:
    """The advice for a value that inflates. Repair keeps one whose checksum holds, so it is no cure."""
    try:
        document.inflate(pair)
    except FormatError:
        return None
    return _UNPARSED if document.format == MODERN else None


class DatabaseChecker:
    def __init__(self, document: Checkable, name_key: Callable[[bytes], str] = plain_key) -> None:
        self._name_key = name_key
        self.document = document
        self.is_sound = True

    def findings(self) -> Iterator[Finding]:
        if not is_ship_name(self.document.name):
            return self.examine()
        findings = list(self.examine())
        return iter([SHIP_AT_RISK, *findings] if any(map(keeps_from_loading, findings)) else findings)

    def examine(self) -> Iterator[Finding]:
        yield from self._check_name()
        for finding in filter(None, self._check_contents()):
            self.is_sound = self.is_sound and finding.severity == "note"
            yield finding

    def check_values(self, pairs: Iterable[Pair]) -> Iterator[Finding | None]:
        """One result for each pair. It may take many pairs before it gives the first."""
        for pair in pairs:
            try:
                self.document.validate(pair)
                yield None
            except FormatError as error:
                yield finding_of_value(self.document, pair, error)

    def _check_contents(self) -> Iterator[Finding | None]:
        # The container's problems, each with how many pairs come before it.
        problems: deque[tuple[int, Finding]] = deque()

        def pairs() -> Iterator[Pair]:
            count = 0
            for item in check_container(self.document.tree):
                if isinstance(item, ContainerProblem):
                    problems.append((count, self._from_problem(item)))
                else:
                    count += 1
                    yield item

        for count, finding in enumerate(self.check_values(pairs())):
            while problems and problems[0][0] <= count:
                yield problems.popleft()[1]
            yield finding
        yield from (finding for _, finding in problems)

    def _check_name(self) -> Iterator[Finding]:
        header = self.document.tree.header
        is_meant_as_world = header.format == MODERN and self.document.name.lower().endswith(_WORLD_SUFFIXES)
        if is_meant_as_world and (header.name, header.key_size) != (DATABASE_NAME, keys.KEY_SIZE):
            found = f'"{header.name}" with keys of {header.key_size} bytes'
            problem = f'the game loads only a "{DATABASE_NAME}" as a world, not {found}'
            yield Finding("fault", "header", problem, _MISNAMED)

    def _from_problem(self, problem: ContainerProblem) -> Finding:
        finding = finding_of(problem, self.document.name)
        if problem.span is None:
            return finding
        span = describe_span(problem.span, self._name_key)
        return finding._replace(problem=f"{finding.problem} (affects the keys {span})")
