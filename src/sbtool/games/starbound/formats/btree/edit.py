"""Changing a database. The new one is written beside the old one, so that no crash leaves it half changed."""

from __future__ import annotations

import contextlib
import heapq
from collections.abc import Iterator

from sbtool.core.binary.compression import deflate
from sbtool.core.files.safe_write import Destination, Written
from sbtool.games.starbound.formats.btree.patch import Changes as Changes
from sbtool.games.starbound.formats.btree.patch import UnpatchableError, write_patched
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.btree.writer import Shape, require_writable, write_database

#: A smaller file is built anew in no time.
PATCH_ABOVE = 2 << 20
# Patching holds the changed leaves in memory, and gains little once they are a large part of the file.
_BLOCKS_PER_CHANGE = 8
# With this level, stock zlib gives the very bytes that the game stores.
_GAME_LEVEL = 5


def compress(value: bytes) -> bytes:
    return value and deflate(value, _GAME_LEVEL)


class ChangedTree(BTree):
    """A database as it will be after `changes`, for reading."""

    def __init__(self, tree: BTree, changes: Changes) -> None:
        super().__init__(tree.source, tree.header, tree.root)
        self._changes = changes

    def get(self, key: bytes) -> Pair | None:
        if key not in self._changes:
            return next(super().pairs(key, key + b"\0"), None)
        value = self._changes[key]
        return None if value is None else Pair(key, value, 0)

    def pairs(self, start: bytes = b"", stop: bytes | None = None) -> Iterator[Pair]:
        kept = (pair for pair in super().pairs(start, stop) if pair.key not in self._changes)
        wanted = sorted(key for key in self._changes if start <= key and (stop is None or key < stop))
        return heapq.merge(kept, filter(None, map(self.get, wanted)))


def rewrite(tree: BTree, changes: Changes, destination: Destination) -> Written:
    """Write `tree` with `changes`. Every other value keeps its stored bytes."""
    require_writable(tree.header.format, tree.source.name)
    if tree.source.size > PATCH_ABOVE and 0 < len(changes) * _BLOCKS_PER_CHANGE <= tree.block_count:
        with contextlib.suppress(UnpatchableError):
            return write_patched(tree, changes, destination)
    return rebuild(tree, changes, destination)


def rebuild(tree: BTree, changes: Changes, destination: Destination) -> Written:
    """Like `rewrite`, and without the free blocks and the old values that they hold."""
    pairs = (pair[:2] for pair in ChangedTree(tree, changes).pairs())
    return write_database(destination, Shape.of(tree), pairs)
