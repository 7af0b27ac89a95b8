"""Checking a database: its container, every value, and what a world needs besides."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.wording import first_few
from sbtool.documents.findings import Finding
from sbtool.games.starbound.documents.database import DatabaseDocument
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.btree.check import Problem, check_container
from sbtool.games.starbound.formats.btree.header import MAGICS, MODERN
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.btree.survey import Span
from sbtool.games.starbound.formats.pak.reader import TreePak, is_tree_pak
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import DATABASE_NAME

_IDS_SHOWN = 3
_WORLD_SUFFIXES = (".world", ".shipworld", ".tempworld")
_MISNAMED = "if it is a world with a damaged header, `sbtool repair` mends that; otherwise rename the file"
_UNPARSED = "if the game fails on it too, replace it (`sbtool repair --from`) or drop it (`sbtool btree rm`)"
_NEEDS_METADATA = "`sbtool repair` takes it from a backup with --from, or from a like world with --donor"


def check_database(document: DatabaseDocument) -> Iterator[Finding]:
    checker = _WorldChecker(document) if isinstance(document, WorldDocument) else _Checker(document)
    return checker.findings()


def check_tree_pak(source: Source) -> Iterator[Finding]:
    """If `source` is a beta pak, check the database that it is, and its files against their hashes."""
    if not source.head(8).startswith(MAGICS) or not is_tree_pak((tree := BTree(source)).header):
        return
    digests = set()
    for item in check_container(tree):
        if isinstance(item, Problem):
            yield _finding(item, source.name)
        else:
            digests.add(hashlib.sha256(item.value).digest())
    for path, digest in TreePak(tree).digests.items():
        if digest and digest not in digests:
            yield Finding("fault", path, "its content does not match the hash in the index")


def describe_span(span: Span, is_world: bool) -> str:
    """`from the tiles of region 3,4 up to the entities of region 0,1`."""

    def name(key: bytes) -> str:
        is_region = is_world and key[0] in keys.REGION_VALUES
        return f"the {keys.explain(key)}" if is_region else f"key {key.hex()}"

    low, high = name(span.low) if span.low else "the start", name(span.high) if span.high else "the end"
    return f"from {low} up to {high}"


def _finding(problem: Problem, file_name: str) -> Finding:
    finding = Finding.from_error(problem.error, file_name)
    return finding if problem.is_fault else finding._replace(severity="note")


class _Checker:
    def __init__(self, document: DatabaseDocument) -> None:
        self.document = document
        self.is_sound = True

    def findings(self) -> Iterator[Finding]:
        yield from self._check_name()
        for item in check_container(self.document.tree):
            finding = self._from_problem(item) if isinstance(item, Problem) else self._check_value(item)
            if finding:
                self.is_sound = self.is_sound and finding.severity == "note"
                yield finding

    def read_value(self, pair: Pair) -> None:
        self.document.validate(pair)

    def _check_name(self) -> Iterator[Finding]:
        header = self.document.tree.header
        is_meant_as_world = header.format == MODERN and self.document.name.lower().endswith(_WORLD_SUFFIXES)
        if is_meant_as_world and (header.name, header.key_size) != (DATABASE_NAME, keys.KEY_SIZE):
            found = f'"{header.name}" with keys of {header.key_size} bytes'
            problem = f'the game loads only a "{DATABASE_NAME}" as a world, not {found}'
            yield Finding("fault", "header", problem, _MISNAMED)

    def _from_problem(self, problem: Problem) -> Finding:
        finding = _finding(problem, self.document.name)
        if problem.span is None:
            return finding
        span = describe_span(problem.span, isinstance(self.document, WorldDocument))
        return finding._replace(problem=f"{finding.problem} (affects the keys {span})")

    def _check_value(self, pair: Pair) -> Finding | None:
        try:
            self.read_value(pair)
        except FormatError as error:
            finding = Finding.from_error(error, self.document.name)
            meaning = self.document.explain(pair)
            place = f"{meaning}, {finding.place}" if meaning else finding.place
            return finding._replace(place=place, advice=finding.advice or self._advice(pair))
        return None

    def _advice(self, pair: Pair) -> str | None:
        """Repair keeps a value whose checksum holds, so one that inflates needs another cure."""
        try:
            self.document.inflate(pair)
        except FormatError:
            return None
        return _UNPARSED if self.document.format == MODERN else None


class _WorldChecker(_Checker):
    def __init__(self, document: WorldDocument) -> None:
        super().__init__(document)
        self._world = document.world
        self._has_metadata = False
        # Which id is in which region, by the entities and by each of the two indexes.
        self._entities: set[tuple[str, Region | None]] = set()
        self._indexed: set[tuple[str, Region | None]] = set()
        self._listed: set[tuple[str, Region | None]] = set()

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if not self._has_metadata:
            advice = None if self._world.is_beta else _NEEDS_METADATA
            problem = "the world has no metadata that can be reached, and cannot load without it"
            yield Finding("fault", f"key {keys.METADATA_KEY.hex()}", problem, advice)
        # The betas hash ids in another way, and damage explains any disagreement.
        if self.is_sound and not self._world.is_beta:
            yield from self._compare_indexes()

    def read_value(self, pair: Pair) -> None:
        kind, region = pair.key[0], keys.region_of(pair.key)
        self._has_metadata = self._has_metadata or pair.key == keys.METADATA_KEY
        if kind == keys.ENTITIES:
            contents = [entity.content for entity in self._world.decode_entities(pair).entities]
            self._entities.update((entry.id, region) for entry in unique_entries(region, contents))
        elif kind == keys.UNIQUE_INDEX:
            entries = self._world.decode_unique_index(pair)
            self._indexed.update(
                entry[:2] for entry in entries if keys.unique_index_key(entry.id) == pair.key
            )
        elif kind == keys.REGION_UNIQUES:
            self._listed.update((unique_id, region) for unique_id in self._world.decode_region_uniques(pair))
        else:
            super().read_value(pair)

    def _compare_indexes(self) -> Iterator[Finding]:
        # The index has room for one entity of each id.
        found = {unique_id for unique_id, _ in self._entities & self._indexed & self._listed}
        groups = {
            "miss entities, which the game finds only once their region is loaded": (
                {unique_id for unique_id, _ in self._entities} - found
            ),
            "name entities that are not in that region": (
                {unique_id for unique_id, _ in (self._indexed | self._listed) - self._entities}
            ),
        }
        for problem, ids in groups.items():
            if ids:
                shown = first_few(sorted(ids), _IDS_SHOWN)
                yield Finding("note", "", f"the unique id indexes {problem}: {shown}")
