"""Writing a copy of a database in which only the changed leaves, and the indexes above them, are new.

They take the blocks of those that they replace. The game may not do that, but this is a copy.
"""

from __future__ import annotations

import itertools
import struct
from bisect import bisect_right
from collections.abc import Iterator, Mapping

import xxhash

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.btree import header as layout
from sbtool.games.starbound.formats.btree.block_map import BlockMap, runs_of_blocks
from sbtool.games.starbound.formats.btree.packing import Child, Packer
from sbtool.games.starbound.formats.btree.reader import BTree, Leaf
from sbtool.games.starbound.formats.btree.tolerant_walk import KeyRange, read_free_block

#: New stored values by key; None removes a key.
Changes = Mapping[bytes, bytes | None]

# A block of the free list is filled no further than OpenStarbound fills it.
_FREE_LIST_RESERVE = 40


class UnpatchableError(Exception):
    """The database cannot be patched. Building it anew mends what is odd, or tells what is damaged."""


def write_patched(tree: BTree, changes: Changes, destination: Destination) -> Written:
    """Write a BTreeDB5 `tree` with `changes`, or raise UnpatchableError having written nothing."""
    end = tree.header.block_offset(tree.block_count)
    if tree.root.is_leaf or not tree.root.file_size == tree.source.size == end:
        raise UnpatchableError
    try:
        patch = _Patch(tree, changes)
    except FormatError:
        raise UnpatchableError from None
    written = xxhash.xxh3_128()

    def content() -> Iterator[bytes]:
        for piece in patch.pieces():
            written.update(piece)
            yield piece

    def verify(source: Source) -> None:
        new, found = BTree(source), xxhash.xxh3_128(source.head(layout.HEADER_SIZE))
        block_map = BlockMap(new)
        for _, blocks in runs_of_blocks(new):
            found.update(blocks)
            block_map.add(blocks)
        if found.digest() != written.digest() or new.root.file_size != source.size:
            raise FormatError(source.name, None, "the database does not hold the blocks that were written")
        # Damage to the original shows here, as does a block that it had put to two uses.
        if not block_map.is_sound():
            raise UnpatchableError
        for span, pairs in patch.leaves:
            if {pair.key: pair.value for pair in new.pairs(*span)} != pairs:
                raise FormatError(source.name, None, "the database does not hold the pairs that were written")

    return write_file(destination, content(), verify)


class _Patch:
    def __init__(self, tree: BTree, changes: Changes) -> None:
        self._tree = tree
        self._changes = changes
        self._visited = bytearray(tree.block_count)
        self._blocks: dict[int, bytes] = {}
        self._block_count = tree.block_count
        self._spare: list[int] = []
        self._free_list = tree.root.free_list
        self._packer = Packer(
            tree.header.key_size, tree.header.block_size, self._allocate, self._blocks.__setitem__
        )
        #: The keys of each leaf that was replaced, and the pairs that are to be found there.
        self.leaves: list[tuple[KeyRange, dict[bytes, bytes]]] = []
        self._take_free_blocks()
        level = tree.read_index(tree.root.block, bytearray(tree.block_count)).level
        top = self._new_indexes(tree.root.block, level, KeyRange(), sorted(changes))
        self._root = self._packer.root(level + 1, top)
        self._list_spare_blocks()

    def pieces(self) -> Iterator[bytes]:
        """The whole new file."""
        tree, size = self._tree, self._tree.header.block_size
        root = layout.TreeRoot(
            self._root, False, self._free_list, tree.header.block_offset(self._block_count)
        )
        yield layout.modern_header(tree.header.name, tree.header.key_size, size, root)
        waiting = sorted(self._blocks, reverse=True)
        for first, blocks in runs_of_blocks(tree):
            end = first + len(blocks) // size
            if not waiting or waiting[-1] >= end:
                yield blocks
                continue
            changed = bytearray(blocks)
            while waiting and waiting[-1] < end:
                start = (waiting[-1] - first) * size
                changed[start : start + size] = self._blocks[waiting.pop()]
            yield bytes(changed)
        yield from (self._blocks[block] for block in reversed(waiting))

    def _new_indexes(self, block: int, level: int, span: KeyRange, keys: list[bytes]) -> list[Child]:
        index = self._tree.read_index(block, self._visited)
        is_in_order = index.keys == sorted(set(index.keys)) and all(map(span.holds, index.keys))
        if index.level != level or not is_in_order:
            raise UnpatchableError
        lows, highs = [span.low, *index.keys], [*index.keys, span.high]
        children = [[child] for child in zip(lows, index.children, strict=True)]
        for place, group in itertools.groupby(keys, lambda key: bisect_right(index.keys, key)):
            child, below = index.children[place], KeyRange(lows[place], highs[place])
            if level == 0:
                new = self._new_leaves(child, below, list(group))
            else:
                new = self._new_indexes(child, level - 1, below, list(group))
            children[place] = [(below.low, new[0][1]), *new[1:]] if new else []
        kept = list(itertools.chain.from_iterable(children))
        # Too little is known of what the game makes of an index with one child.
        if len(kept) < 2:
            raise UnpatchableError
        self._spare.append(block)
        return self._packer.indexes(level, kept)

    def _new_leaves(self, block: int, span: KeyRange, keys: list[bytes]) -> list[Child]:
        leaf = Leaf(self._tree, block, self._visited)
        stored = [(pair.key, pair.value) for pair in leaf]
        pairs = dict(stored)
        if sorted(pairs.items()) != stored or not all(map(span.holds, pairs)):
            raise UnpatchableError
        for key in keys:
            if (value := self._changes[key]) is None:
                pairs.pop(key, None)
            else:
                pairs[key] = value
        self.leaves.append((span, pairs))
        self._spare += reversed(leaf.blocks)
        return list(self._packer.leaves(sorted(pairs.items())))

    def _allocate(self) -> int:
        if not self._spare:
            self._take_free_blocks()
        if self._spare:
            return self._spare.pop()
        self._block_count += 1
        return self._block_count - 1

    def _take_free_blocks(self) -> None:
        """Make the first block of the free list spare, and all that it names."""
        if (head := self._free_list) != layout.NIL:
            self._free_list, listed = read_free_block(self._tree, head, self._visited)
            if max(listed, default=0) >= self._tree.block_count:
                raise UnpatchableError
            self._spare += [head, *listed]

    def _list_spare_blocks(self) -> None:
        size = self._tree.header.block_size
        most = max(size - _FREE_LIST_RESERVE, 0) // 4
        for start in range(0, len(self._spare), most + 1):
            head, *listed = self._spare[start : start + most + 1]
            data = struct.pack(
                f">2sII{len(listed)}I", layout.FREE_MARK, self._free_list, len(listed), *listed
            )
            self._blocks[head], self._free_list = data.ljust(size, b"\0"), head
