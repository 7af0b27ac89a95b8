"""Building a whole BTreeDB5 file from pairs in key order."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

import xxhash

from sbtool.core.errors import EncodeError, FormatError, RefusedError
from sbtool.core.files.safe_write import Destination, Verifier, Written, write_file
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.btree import header as layout
from sbtool.games.starbound.formats.btree.packing import KeyValue, Packer
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.sbon import encode_text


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

    return write_file(destination, lambda file: _build(file, shape, noted(pairs, written)), verify)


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


def _build(file: IO[bytes], shape: Shape, pairs: Iterable[KeyValue]) -> None:
    """Write the leaves, then each level of indexes, then the header. No block is left free."""
    packer = Packer(
        shape.key_size, shape.block_size, itertools.count().__next__, lambda _, data: file.write(data)
    )
    file.write(bytes(layout.HEADER_SIZE))
    # Only a root leaf may be empty.
    leaves = list(packer.leaves(pairs)) or [(b"", packer.leaf([]))]
    root = layout.TreeRoot(packer.root(0, leaves), len(leaves) == 1, layout.NIL, file.tell())
    file.seek(0)
    file.write(layout.modern_header(*shape, root))
