"""A quick test of a BTreeDB5 file's structure, which follows the blocks of each leaf and reads no pair."""

from __future__ import annotations

import struct
import sys
from array import array
from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.core.files.source import CHUNK_SIZE
from sbtool.games.starbound.formats.btree.header import INDEX_MARK, LEAF_MARK, NIL
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.btree.tolerant_walk import read_free_list

_INDEX_HEAD = struct.Struct(">2xBII")


def runs_of_blocks(tree: BTree) -> Iterator[tuple[int, bytes]]:
    """All blocks, many at a time, with the number of the first."""
    size = tree.header.block_size
    step = max(CHUNK_SIZE // 4 // size, 1)
    for first in range(0, tree.block_count, step):
        count = min(step, tree.block_count - first)
        yield first, tree.source.read(tree.header.block_offset(first), count * size)


class BlockMap:
    """The two ends of each block of a file, gathered from all blocks in their order."""

    def __init__(self, tree: BTree) -> None:
        self._tree = tree
        self._marks = bytearray(), bytearray()
        self._links = array("I")

    def add(self, blocks: bytes) -> None:
        size = self._tree.header.block_size
        for place, letters in enumerate(self._marks):
            letters += blocks[place::size]
        links = bytearray(len(blocks) // size * 4)
        for place in range(4):
            native = 3 - place if sys.byteorder == "little" else place
            links[native::4] = blocks[size - 4 + place :: size]
        self._links.frombytes(links)

    def is_sound(self) -> bool:
        """Whether every block of the tree and of the free list is there, of its kind, and has one use."""
        used = bytearray(self._tree.block_count)
        free = read_free_list(self._tree, self._tree.root.free_list)
        try:
            for block in (*free.chain, *free.listed):
                if used[block]:
                    return False
                used[block] = True
            return free.damage is None and self._is_sound_index(self._tree.root.block, None, used)
        except (FormatError, IndexError):
            return False

    def _is_sound_index(self, block: int, expected_level: int | None, used: bytearray) -> bool:
        header = self._tree.header
        data = self._tree.read_block(block, INDEX_MARK, used)
        level, count, first = _INDEX_HEAD.unpack_from(data)
        if expected_level not in (None, level) or count > header.index_capacity:
            return False
        children = first, *struct.unpack_from(">" + f"{header.key_size}xI" * count, data, _INDEX_HEAD.size)
        if level == 0:
            return self._are_sound_leaves(children, used)
        return all(self._is_sound_index(child, level - 1, used) for child in children)

    def _are_sound_leaves(self, leaves: tuple[int, ...], used: bytearray) -> bool:
        (firsts, seconds), links, letter = self._marks, self._links, LEAF_MARK[0]
        for block in leaves:
            while True:
                if used[block] or firsts[block] != letter or seconds[block] != letter:
                    return False
                used[block] = True
                block = links[block]
                if block == NIL:
                    break
        return True
