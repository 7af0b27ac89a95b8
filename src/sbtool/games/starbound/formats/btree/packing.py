"""Turning pairs into leaves, and those into indexes, wherever their blocks are to go.

The game checks little on opening, so several mistakes read back fine and hang it or lose data later.
docs/formats/starbound.md lists the rules that this module keeps.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sbtool.core.errors import EncodeError
from sbtool.games.starbound.formats.btree import header as layout
from sbtool.games.starbound.formats.sbon import encode_vlq

KeyValue = tuple[bytes, bytes]
#: The lowest key that may lie under a block, and the block.
Child = tuple[bytes, int]


class Packer(NamedTuple):
    key_size: int
    block_size: int
    #: Gives a block that is not in use.
    allocate: Callable[[], int]
    #: Is given each block with its bytes, in the order in which they were allocated.
    store: Callable[[int, bytes], object]

    def leaves(self, pairs: Iterable[KeyValue]) -> Iterator[Child]:
        """Pack pairs into leaves of one block each. A larger pair has a leaf of its own."""
        entries: list[bytes] = []
        used, capacity = 4, self._payload_size
        for entry in self._encode_pairs(pairs):
            if entries and used + len(entry) > capacity:
                yield entries[0][: self.key_size], self.leaf(entries)
                entries, used = [], 4
            entries.append(entry)
            used += len(entry)
        if entries:
            yield entries[0][: self.key_size], self.leaf(entries)

    def leaf(self, entries: list[bytes]) -> int:
        data, capacity = len(entries).to_bytes(4) + b"".join(entries), self._payload_size
        first = block = self.allocate()
        for start in range(0, len(data), capacity):
            following = self.allocate() if start + capacity < len(data) else layout.NIL
            payload = data[start : start + capacity].ljust(capacity, b"\0")
            self.store(block, layout.LEAF_MARK + payload + following.to_bytes(4))
            block = following
        return first

    def indexes(self, level: int, children: list[Child]) -> list[Child]:
        """Share the children evenly, so that no index is left with a single one."""
        most = layout.index_capacity(self.block_size, self.key_size) + 1
        count = -(-len(children) // most)
        edges = (len(children) * group // count for group in range(count + 1))
        return [self._index(level, children[start:end]) for start, end in itertools.pairwise(edges)]

    def root(self, level: int, children: list[Child]) -> int:
        """Add indexes from `level` upward, until one block is above all."""
        while len(children) > 1:
            children = self.indexes(level, children)
            level += 1
        return children[0][1]

    @property
    def _payload_size(self) -> int:
        return self.block_size - len(layout.LEAF_MARK) - 4

    def _encode_pairs(self, pairs: Iterable[KeyValue]) -> Iterator[bytes]:
        previous = b""
        for key, value in pairs:
            if len(key) != self.key_size:
                raise EncodeError(f"key {key.hex()} has {len(key)} bytes, not {self.key_size}")
            if key <= previous:
                raise EncodeError(f"key {key.hex()} is repeated or out of order")
            previous = key
            yield key + encode_vlq(len(value)) + value

    def _index(self, level: int, children: list[Child]) -> Child:
        (lowest_key, first_child), *others = children
        head = layout.INDEX_MARK + bytes([level]) + len(others).to_bytes(4) + first_child.to_bytes(4)
        data = head + b"".join(key + block.to_bytes(4) for key, block in others)
        self.store(index := self.allocate(), data.ljust(self.block_size, b"\0"))
        return lowest_key, index
