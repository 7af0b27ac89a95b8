"""Runs of pairs, each a leaf or what is left of one, and finding those that no root leads to."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.btree.header import NIL
from sbtool.games.starbound.formats.btree.packing import KeyValue
from sbtool.games.starbound.formats.btree.reader import BTree, Leaf
from sbtool.games.starbound.formats.salvage.blocks import JUNK, LEAF, BlockGraph
from sbtool.games.starbound.formats.salvage.carving import carve, inflates, looks_compressed

# Stale blocks point into chains that are no longer theirs, so a block is read more than once. Bounding how
# often, on average, keeps the scan linear.
_MOST_VISITS = 16


class Certainty(IntEnum):
    """How sure it is that a copy of a value is the current one."""

    #: In a free block.
    STALE = 0
    #: In a free block, as the commit before the last one had it.
    PREVIOUS = 1
    #: Nothing says whether its block is free.
    UNPROVEN = 2
    #: Reached from the live root, but out of order, so its key may be wrong.
    MISPLACED = 3
    #: Cut off from the root, in a block that the whole free list does not name.
    UNFREED = 4
    REACHED = 5

    @property
    def is_certain(self) -> bool:
        return self >= Certainty.UNFREED


class PairRun(NamedTuple):
    first_key: bytes
    last_key: bytes
    #: Where it starts. Its pairs are read again when they are needed, so that memory stays small.
    block: int
    #: The pairs themselves, if they are not simply those of the leaf at `block`.
    pieces: tuple[KeyValue, ...] = ()
    certainty: Certainty = Certainty.UNPROVEN
    #: Among runs of one standing, the greatest is likeliest to be the newest.
    merit: tuple[int, ...] = ()

    @classmethod
    def of_pieces(
        cls, block: int, pairs: list[KeyValue], certainty: Certainty = Certainty.UNPROVEN
    ) -> PairRun:
        pieces = tuple(sorted(pairs))
        return cls(pieces[0][0], pieces[-1][0], block, pieces, certainty)


class RunReader:
    def __init__(self, tree: BTree) -> None:
        self._tree = tree
        self._visited = bytearray(tree.block_count)

    def pairs(self, run: PairRun) -> list[KeyValue]:
        if run.pieces:
            return list(run.pieces)
        leaf = Leaf(self._tree, run.block, self._visited)
        pairs = [pair[:2] for pair in leaf]
        for block in leaf.blocks:
            self._visited[block] = False
        return pairs


class Scanner:
    """Reads the blocks that are not yet `claimed`, and claims those that turn out to be whole leaves."""

    def __init__(self, blocks: BlockGraph, claimed: bytearray, is_free: bytearray) -> None:
        self._blocks = blocks
        self._claimed = claimed
        self._is_free = is_free
        self._visits_left = _MOST_VISITS * blocks.count

    def whole_leaves(self) -> Iterator[tuple[PairRun, list[bytes]]]:
        """Each whole leaf with its keys. A first block looks like any other, so all are tried."""
        pointers = self._blocks.pointers
        left = [block for block in self._blocks.of_kind(LEAF) if not self._claimed[block]]
        followers = {self._follower(block) for block in left}
        # A last block is padded with a copy of the one before, and may pass for a leaf. So those come last.
        for block in sorted(left, key=lambda block: (block in followers, pointers[block] == NIL)):
            if not self._claimed[block] and (keys := self._read_leaf(block)):
                yield PairRun(keys[0], keys[-1], block), keys

    def fragments(self) -> Iterator[PairRun]:
        """The pairs in what `whole_leaves` left over."""
        blocks = self._blocks
        left = [block for block in blocks.of_kind(LEAF, JUNK) if not self._claimed[block]]
        followers = {self._follower(block) for block in left}
        visits = bytearray(blocks.count + 1)
        starts = [block for block in left if block not in followers]
        # Cycles have no start.
        for start in itertools.chain(starts, left, [blocks.count] * blocks.has_stump):
            if not visits[start]:
                payload = b"".join(map(blocks.payload, self._chain(start, visits)))
                if pairs := _first_of_each(list(carve(payload, blocks.tree.header.key_size))):
                    yield PairRun.of_pieces(start, pairs)

    def _read_leaf(self, block: int) -> list[bytes]:
        leaf = Leaf(self._blocks.tree, block, self._claimed)
        keys = self._keys_if_whole(leaf)
        if not keys or len({self._is_free[part] for part in leaf.blocks}) > 1:
            self._visits_left -= len(leaf.blocks)
            for part in leaf.blocks:
                self._claimed[part] = self._visits_left < 0
            return []
        return keys

    def _keys_if_whole(self, leaf: Leaf) -> list[bytes]:
        keys: list[bytes] = []
        value = b""
        try:
            for key, value, _ in leaf:  # noqa: B007
                if keys and key <= keys[-1]:
                    return []
                keys.append(key)
        except FormatError:
            # The reader also claims a block that turns out to be no leaf's.
            if leaf.next_block < self._blocks.count and self._blocks.kinds[leaf.next_block] != LEAF:
                self._claimed[leaf.next_block] = False
            return []
        # A stale first block may lead into another leaf's blocks, which then spoil its last value.
        is_spliced = len(leaf.blocks) > 1 and looks_compressed(value) and not inflates(value)
        return keys if leaf.next_block == NIL and not is_spliced else []

    def _chain(self, block: int | None, visits: bytearray) -> Iterator[int]:
        seen = set()
        while block is not None and block not in seen and visits[block] < _MOST_VISITS:
            seen.add(block)
            visits[block] += 1
            yield block
            block = self._follower(block)

    def _follower(self, block: int) -> int | None:
        blocks = self._blocks
        following = blocks.pointers[block] if block < blocks.count else NIL
        if following >= blocks.count:
            return following if following == blocks.count and blocks.has_stump else None
        is_open = blocks.kinds[following] in (LEAF, JUNK) and not self._claimed[following]
        return following if is_open and self._is_free[following] == self._is_free[block] else None


def _first_of_each(pairs: list[KeyValue]) -> list[KeyValue]:
    """The first pair of each key. Past a leaf's last pair, its block may repeat earlier ones."""
    return list(dict(reversed(pairs)).items())
