"""Searching the keys and values of files and folders."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.damage import DamageList
from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.pathtext import format_path
from sbtool.core.values import PackedArray, Value
from sbtool.documents.base import Document
from sbtool.documents.detect import UnknownFormatError, open_document
from sbtool.documents.file_filter import choose_targets
from sbtool.documents.find.needle import Needle
from sbtool.documents.game_files import files_of_games
from sbtool.documents.nodes import Lazy, LazyMap, LazyValue, SyntheticMap, is_reachable
from sbtool.documents.tree import ValueTree
from sbtool.documents.walk import Target, map_targets

# A longer string, such as a script in a pak, is shown only around the match.
_LONGEST_SHOWN = 200
_CONTEXT = 40


class Query(NamedTuple):
    needle: Needle
    keys: bool = True
    values: bool = True

    def for_tree(self, tree: ValueTree) -> Query:
        """The query that also sees through the colour codes of this tree's game."""
        return self._replace(needle=self.needle.through(tree.markup))


class FileMatches(NamedTuple):
    """The result for one file. Its problems and remarks are complete once its rows have been taken."""

    rows: Iterable[dict[str, Value]]
    problems: list[SbtoolError | OSError]
    #: Why this file could not have matched a name.
    remarks: list[str]


def search_paths(
    query: Query,
    paths: Sequence[str],
    jobs: int | None = None,
    only: Sequence[str] = (),
    skip_backups: bool = False,
) -> tuple[int, Iterator[FileMatches]]:
    """How many files there are to search, and the result for each, in order."""
    targets = choose_targets(paths, only, with_backups=not skip_backups)
    targets.sort(key=lambda target: not target.named and _is_statistics(target.path))
    if len(targets) == 1:
        return 1, iter([_found_in(query, targets[0], jobs)])
    return len(targets), map_targets(functools.partial(_search_target, query), targets, jobs)


def _search_target(query: Query, target: Target) -> FileMatches:
    found = _found_in(query, target, jobs=1)
    return found._replace(rows=list(found.rows))


def _is_statistics(path: str) -> bool:
    return any(game.is_statistics(path) for game in files_of_games())


def _found_in(query: Query, target: Target, jobs: int | None) -> FileMatches:
    problems: list[SbtoolError | OSError] = []
    remarks: list[str] = []

    def rows() -> Iterator[dict[str, Value]]:
        try:
            with open_document(target.path) as document:
                tree = document.value_tree()
                yield from _search_tree(query, document, tree, jobs)
                if query.needle.may_be_a_name and (remark := tree.why_unfindable()):
                    remarks.append(remark)
                problems.extend(document.skipped)
        except (SbtoolError, OSError) as error:
            if target.named or not isinstance(error, UnknownFormatError):
                problems.append(error)

    return FileMatches(rows(), problems, remarks)


def _search_tree(
    query: Query, document: Document, tree: ValueTree, jobs: int | None
) -> Iterator[dict[str, Value]]:
    pieces = tree.map_pieces(functools.partial(_start_on_pieces, query, document.name), jobs)
    if pieces is None:
        yield from _Search(query, document.name, tree, document.skipped).rows(tree.root)
    for item in pieces or ():
        if isinstance(item, FormatError):
            document.skipped.append(item)
        else:
            yield item


def _start_on_pieces(
    query: Query, name: str, tree: ValueTree
) -> Callable[[Value], Iterator[dict[str, Value] | FormatError]]:
    skipped = DamageList()
    search = _Search(query, name, tree, skipped)

    def visit(piece: Value) -> Iterator[dict[str, Value] | FormatError]:
        yield from search.rows(piece)
        yield from skipped
        skipped.clear()

    return visit


class _Search:
    def __init__(self, query: Query, name: str, tree: ValueTree, skipped: DamageList) -> None:
        self._query = query
        self._needle = query.for_tree(tree).needle
        self._uuid = query.needle.uuid if query.values else None
        self._name = name
        self._tree = tree
        self._skipped = skipped
        self._rows: list[dict[str, Value]] = []
        self._steps: list[str | int] = []
        self._containers: list[Value] = []

    def rows(self, root: Value) -> Iterator[dict[str, Value]]:
        limits.raise_recursion_limit()
        self._rows = []
        try:
            self._visit(root)
        except (SbtoolError, OSError):
            yield from self._rows
            raise
        yield from self._rows

    def _visit(self, node: Value) -> None:
        if self._uuid and self._uuid.is_in(node):
            self._add("value", node if isinstance(node, str) else self._uuid.text)
        elif isinstance(node, str):
            if self._query.values and (span := self._needle.search(node)):
                self._add("value", _excerpt(node, span[0]))
        elif isinstance(node, dict):
            self._descend(node, node.items(), has_keys=not isinstance(node, SyntheticMap))
        elif isinstance(node, list):
            self._descend(node, enumerate(node), has_keys=False)
        elif isinstance(node, Lazy):
            self._visit_lazy(node)
        elif self._needle.number is not None and self._query.values:
            self._visit_number(node)

    def _visit_number(self, node: Value) -> None:
        if isinstance(node, PackedArray):
            if self._needle.number in node.tolist():
                self._descend(node, enumerate(node.tolist()), has_keys=False)
        elif self._needle.equals(node):
            self._add("value", node)

    def _visit_lazy(self, node: Lazy) -> None:
        if not node.traits.searched:
            return
        if isinstance(node, LazyMap):
            self._descend(node, node.items(), has_keys=node.searched_keys)
        elif isinstance(node, LazyValue):
            try:
                data = node.inflated and node.inflated()
                if data is None or self._needle.may_be_in(data):
                    self._visit(node.load())
            except FormatError as error:
                self._skipped.append(error)

    def _descend(self, container: Value, children: Iterable[tuple[Value, Value]], has_keys: bool) -> None:
        self._containers.append(container)
        self._steps.append(0)
        search_keys = has_keys and self._query.keys
        for step, child in children:
            if has_keys and not is_reachable(step):
                continue
            self._steps[-1] = step
            if search_keys and self._needle.search(step):
                self._add("key", _preview(child))
            if self._uuid and self._uuid.second_key(container, step):
                self._add("value", self._uuid.text)
            self._visit(child)
        self._steps.pop()
        self._containers.pop()

    @functools.cached_property
    def _title(self) -> str | None:
        return self._tree.title()

    def _add(self, match: str, value: Value) -> None:
        path = format_path(self._steps)
        if self._rows and self._rows[-1]["path"] == path:
            return
        place = self._tree.locate(tuple(self._steps), self._containers)
        row = {"file": self._name, "path": path, "match": match, "value": self._tree.types.plain(value)}
        facts = self._tree.facts_of_match(tuple(self._steps), self._containers)
        self._rows.append({**row, **place._asdict(), "world": self._title, **facts})


def _excerpt(text: str, match_start: int) -> str:
    if len(text) <= _LONGEST_SHOWN:
        return text
    start = max(match_start - _CONTEXT, 0)
    return text[start : start + 3 * _CONTEXT]


def _preview(value: Value) -> Value:
    """What to show of the value under a key that matches."""
    if isinstance(value, str):
        return value[:_LONGEST_SHOWN]
    return None if isinstance(value, dict | list | PackedArray | Lazy) else value
