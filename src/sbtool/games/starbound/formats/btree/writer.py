"""Building a whole BTreeDB5 file from pairs in key order.

The game checks little on opening, so several mistakes read back fine and hang it or lose data later.
docs/formats/starbound.md lists the rules that this module keeps.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

import xxhash

from sbtool.core.errors import EncodeError, FormatError, RefusedError
from sbtool.core.files.safe_write import Destination, Verifier, Written, write_file
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.btree import header as layout
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.sbon import encode_text, encode_vlq

KeyValue = tuple[bytes, bytes]
# The lowest key under a block, and the block.
_Child = tuple[bytes, int]


class Shape(NamedTuple):
    name: str
    key_size: int
    block_size: int = layout.USUAL_BLOCK_SIZE

    @classmethod
    def of(cls, tree: BTree) -> Shape:
        """The shape for rewriting `tree`. Refuses the beta containers."""
        require_writable(tree.header.format, tree.source.name)
        return cls(tree.header.name, tree.header.key_size, tree.header.block_size)


def why_read_only(container: str) -> str | None:
    return None if container == layout.MODERN else f"{container} is a beta container, and those are read-only"


def require_writable(container: str, file_name: str) -> None:
    if why := why_read_only(container):
        raise RefusedError(f"{file_name}: {why}")


def write_database(
    destination: Destination, shape: Shape, pairs: Iterable[KeyValue], inspect: Verifier | None = None
) -> Written:
    """Write `pairs`, whose keys must ascend, and check that the file gives the same pairs back.

    `inspect` is shown the finished file, and may refuse it.
    """
    _check_shape(shape)
    written = xxhash.xxh3_128()

    def noted(items: Iterable[KeyValue], digest: xxhash.xxh3_128) -> Iterator[KeyValue]:
        for key, value in items:
            digest.update(key + len(value).to_bytes(8))
            digest.update(value)
            yield key, value

    def verify(source: Source) -> None:
        tree, found = BTree(source), xxhash.xxh3_128()
        for _ in noted((pair[:2] for pair in tree.pairs()), found):
            pass
        if found.digest() != written.digest() or tree.root.file_size != source.size:
            raise FormatError(source.name, None, "the database does not hold the pairs that were written")
        if inspect:
            inspect(source)

    return write_file(destination, lambda file: _Builder(file, shape).build(noted(pairs, written)), verify)


def _check_shape(shape: Shape) -> None:
    if len(encode_text(shape.name)) > layout.NAME_SIZE:
        raise EncodeError(f"a database's name has at most {layout.NAME_SIZE} bytes")
    if shape.key_size < 1:
        raise EncodeError("keys need at least one byte")
    if (
        shape.block_size > layout.MAX_BLOCK_SIZE
        or layout.index_capacity(shape.block_size, shape.key_size) < 2
    ):
        raise EncodeError(f"blocks of {shape.block_size} bytes cannot index keys of {shape.key_size}")


class _Builder:
    """Writes the leaves, then each level of indexes, then the header. No block is left free."""

    def __init__(self, file: IO[bytes], shape: Shape) -> None:
        self._file = file
        self._shape = shape
        self._payload_size = shape.block_size - len(layout.LEAF_MARK) - 4
        self._block_count = 0

    def build(self, pairs: Iterable[KeyValue]) -> None:
        self._file.write(bytes(layout.HEADER_SIZE))
        # Only a root leaf may be empty.
        children = list(self._write_leaves(pairs)) or [(b"", self._write_leaf([]))]
        level = 0
        while len(children) > 1:
            children = [self._write_index(level, group) for group in self._even_groups(children)]
            level += 1
        self._write_header(root=children[0][1], is_leaf=level == 0)

    def _write_leaves(self, pairs: Iterable[KeyValue]) -> Iterator[_Child]:
        entries: list[bytes] = []
        used = 4
        for entry in self._encode_pairs(pairs):
            if entries and used + len(entry) > self._payload_size:
                yield entries[0][: self._shape.key_size], self._write_leaf(entries)
                entries, used = [], 4
            entries.append(entry)
            used += len(entry)
        if entries:
            yield entries[0][: self._shape.key_size], self._write_leaf(entries)

    def _encode_pairs(self, pairs: Iterable[KeyValue]) -> Iterator[bytes]:
        previous = b""
        for key, value in pairs:
            if len(key) != self._shape.key_size:
                raise EncodeError(f"key {key.hex()} has {len(key)} bytes, not {self._shape.key_size}")
            if key <= previous:
                raise EncodeError(f"key {key.hex()} is repeated or out of order")
            previous = key
            yield key + encode_vlq(len(value)) + value

    def _write_leaf(self, entries: list[bytes]) -> int:
        first = self._block_count
        data = len(entries).to_bytes(4) + b"".join(entries)
        for start in range(0, len(data), self._payload_size):
            end = start + self._payload_size
            following = self._block_count + 1 if end < len(data) else layout.NIL
            payload = data[start:end].ljust(self._payload_size, b"\0")
            self._write_block(layout.LEAF_MARK + payload + following.to_bytes(4))
        return first

    def _even_groups(self, children: list[_Child]) -> list[list[_Child]]:
        """Share the children evenly, so that no index is left with a single one."""
        most = layout.index_capacity(self._shape.block_size, self._shape.key_size) + 1
        count = -(-len(children) // most)
        edges = (len(children) * group // count for group in range(count + 1))
        return [children[start:end] for start, end in itertools.pairwise(edges)]

    def _write_index(self, level: int, children: list[_Child]) -> _Child:
        (lowest_key, first_child), *others = children
        head = layout.INDEX_MARK + bytes([level]) + len(others).to_bytes(4) + first_child.to_bytes(4)
        self._write_block(head + b"".join(key + block.to_bytes(4) for key, block in others))
        return lowest_key, self._block_count - 1

    def _write_block(self, data: bytes) -> None:
        self._file.write(data.ljust(self._shape.block_size, b"\0"))
        self._block_count += 1

    def _write_header(self, root: int, is_leaf: bool) -> None:
        name, key_size, block_size = self._shape
        head = layout.MODERN_HEAD.pack(layout.MODERN.encode(), block_size, encode_text(name), key_size, False)
        file_size = layout.HEADER_SIZE + self._block_count * block_size
        self._file.seek(0)
        self._file.write(head + 2 * layout.MODERN_SLOT.pack(layout.NIL, file_size, root, is_leaf))
