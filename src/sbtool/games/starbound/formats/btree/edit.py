"""Changing a database. It is built anew beside the old one, so that no crash leaves it half changed."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping

from sbtool.core.binary.compression import deflate
from sbtool.core.files.safe_write import Destination, Written
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.btree.writer import KeyValue, Shape, write_database

#: New stored values by key; None removes a key.
Changes = Mapping[bytes, bytes | None]

# With this level, stock zlib gives the very bytes that the game stores.
_GAME_LEVEL = 5


def compress(value: bytes) -> bytes:
    return value and deflate(value, _GAME_LEVEL)


def rewrite(tree: BTree, changes: Changes, destination: Destination) -> Written:
    """Write `tree` with `changes` and without free blocks. Every other value keeps its stored bytes."""
    return write_database(destination, Shape.of(tree), _changed_pairs(tree, changes))


def _changed_pairs(tree: BTree, changes: Changes) -> Iterator[KeyValue]:
    kept = ((key, value) for key, value, _ in tree.pairs() if key not in changes)
    return heapq.merge(kept, sorted((key, value) for key, value in changes.items() if value is not None))
