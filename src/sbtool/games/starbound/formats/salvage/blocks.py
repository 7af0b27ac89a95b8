"""What each block of a file is and where it points, from one pass over it."""

from __future__ import annotations

import contextlib
from array import array
from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.btree.block_map import runs_of_blocks
from sbtool.games.starbound.formats.btree.header import FREE_MARK, INDEX_MARK, LEAF_MARK, NIL
from sbtool.games.starbound.formats.btree.reader import BTree, IndexBlock

BLANK, JUNK, LEAF, INDEX, FREE_LIST = range(5)

_KINDS = {LEAF_MARK: LEAF, INDEX_MARK: INDEX, FREE_MARK: FREE_LIST}
_POINTER_SIZE = 4


class BlockGraph:
    def __init__(self, tree: BTree) -> None:
        self.tree = tree
        self.count = tree.block_count
        self.kinds = bytearray()
        #: The last four bytes of each block, which in a leaf name its next one.
        self.pointers = array("L")
        header = tree.header
        size = header.block_size
        blank = bytes(size)
        for _, data in runs_of_blocks(tree):
            for start in range(0, len(data), size):
                kind = _KINDS.get(data[start : start + 2]) or (
                    BLANK if data.startswith(blank, start) else JUNK
                )
                self.kinds.append(kind)
                self.pointers.append(int.from_bytes(data[start + size - _POINTER_SIZE : start + size]))
        #: Whether the file ends inside a block, which is then block `count`.
        self.has_stump = tree.source.size > header.block_offset(self.count)

    def of_kind(self, *kinds: int) -> Iterator[int]:
        return (block for block, kind in enumerate(self.kinds) if kind in kinds)

    def index(self, block: int) -> IndexBlock | None:
        with contextlib.suppress(FormatError):
            return self.tree.read_index(block, bytearray(self.count))
        return None

    def targets(self, block: int) -> list[int]:
        """The blocks that a leaf block or an index points to."""
        if self.kinds[block] == INDEX:
            index = self.index(block)
            return index.children if index else []
        return [self.pointers[block]] if self.kinds[block] == LEAF and self.pointers[block] != NIL else []

    def payload(self, block: int) -> bytes:
        """The part of a block that holds pairs if it is a leaf's, whatever its mark says."""
        header, source = self.tree.header, self.tree.source
        start = header.block_offset(block) + len(LEAF_MARK)
        end = min(header.block_offset(block + 1) - _POINTER_SIZE, source.size)
        return source.read(start, end - start) if end > start else b""
