"""Any B-tree database, and the base of those whose values have a known meaning."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError
from sbtool.core.json.write import iter_json
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.findings import Finding
from sbtool.documents.tree import ValueTree
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.sbon import SbonReader

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.btree.edit import Changes

# The quest and codex databases of the betas, in which each value is compressed binary JSON.
_JSON_DATABASES = ("VRDB", "JSON1")


class DatabaseDocument(Document):
    description = "Starbound database"
    reader = "btree dump"

    def __init__(self, tree: BTree) -> None:
        super().__init__(tree.source.name, tree.source)
        self.tree = tree
        self.format = tree.header.format
        self._holds_json = tree.header.name in _JSON_DATABASES
        missing = (tree.root.file_size or 0) - tree.source.size
        if missing > 0:
            self.warnings.append(f"{self.name}: the file is {missing} bytes shorter than its header says")

    def summary(self) -> dict[str, Value]:
        return {**self.container_facts(), "keys": sum(1 for _ in self.tree.pairs())}

    def container_facts(self) -> dict[str, Value]:
        header = self.tree.header
        sizes = {"key_size": header.key_size, "block_size": header.block_size}
        return {"database": header.name, **sizes, "file_bytes": self.tree.source.size}

    def dump(self) -> Iterator[bytes]:
        from sbtool.games.starbound.formats.btree.json_form import header_to_json, pairs_to_json

        pairs = pairs_to_json(self.tree.pairs())
        if self._holds_json:
            pairs = ({"key": pair.key.hex(), "content": self.decode(pair)} for pair in self.tree.pairs())
        return iter_json({**header_to_json(self.tree.header), "pairs": pairs})

    def check(self) -> Iterator[Finding]:
        from sbtool.games.starbound.documents.database_check import DatabaseChecker

        return DatabaseChecker(self).findings()

    def value_tree(self) -> ValueTree:
        from sbtool.games.starbound.documents.trees import DatabaseTree

        return DatabaseTree(self.tree, self.decode if self._holds_json else lambda pair: pair.value)

    def explain(self, pair: Pair) -> str | None:
        """What the key stands for, where that is known."""
        return None

    def inflate(self, pair: Pair) -> bytes:
        return self.tree.inflate(pair)

    def inflate_all(self) -> None:
        for pair in self.tree.pairs():
            self.inflate(pair)

    def decode(self, pair: Pair) -> Value:
        """The value as JSON."""
        if not self._holds_json:
            raise self.unknown_value(pair)
        return SbonReader(self.inflate(pair), f"{self.tree.place_of(pair.key)}, inflated").value()

    def validate(self, pair: Pair) -> None:
        """Raise FormatError if the value is of a known kind, and does not inflate and parse."""
        if self._holds_json:
            self.decode(pair)

    def dependent_changes(self, changes: Changes) -> Changes:
        """The changes to other keys that keep the database consistent with `changes`."""
        return {}

    def judge(self, changes: Changes) -> tuple[list[Finding], list[str]]:
        """The faults that `changes` add, and their notes as sentences."""
        return [], []

    def unknown_value(self, pair: Pair) -> FormatError:
        hint = "without --decode, `sbtool btree get` gives its bytes"
        return FormatError(self.tree.place_of(pair.key), pair.offset, "the value's format is unknown", hint)
