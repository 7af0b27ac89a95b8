"""The headers of all five containers, reduced to the few facts in which their trees differ."""

from __future__ import annotations

import struct
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.sbon import SbonReader, encode_text

MODERN = "BTreeDB5"
MAGICS = (b"BTreeDB5", b"SBBF03", b"SBBF02", b"SBBF01", b"SBSF")

HEADER_SIZE = 512
NAME_SIZE = 16
NIL = 0xFFFFFFFF
USUAL_BLOCK_SIZE = 2048
MAX_BLOCK_SIZE = 1 << 24
INDEX_MARK, LEAF_MARK, FREE_MARK = b"II", b"LL", b"FF"

#: Magic, block size, name, key size, and which slot is live.
MODERN_HEAD = struct.Struct(">8sI16sI?")
#: First free-list block, size of the whole file, root block, and whether the root is a leaf.
MODERN_SLOT = struct.Struct(">IqI?")
_BTREEDB4_HEAD = struct.Struct(">12s12sI?xI?3xI?")


class TreeRoot(NamedTuple):
    block: int
    is_leaf: bool
    #: The first block of the free list; `Header.nil` without one.
    free_list: int
    #: What the game cuts or extends the file to on opening it. The betas have no such field.
    file_size: int | None = None


class Header(NamedTuple):
    format: str
    name: str
    key_size: int
    block_size: int
    root: TreeRoot
    #: The commit before the live one. Its blocks may have been reused since. SBSF has none.
    other_root: TreeRoot | None
    header_size: int = HEADER_SIZE
    #: Bytes in a block id.
    id_size: int = 4

    @property
    def nil(self) -> int:
        return (1 << 8 * self.id_size) - 1

    @property
    def index_capacity(self) -> int:
        """How many keys fit an index block."""
        return index_capacity(self.block_size, self.key_size, self.id_size)

    def block_offset(self, block: int) -> int:
        return self.header_size + block * self.block_size


def index_capacity(block_size: int, key_size: int, id_size: int = 4) -> int:
    # The mark, the level, the count and the first child come before the keys.
    return (block_size - 7 - id_size) // (key_size + id_size)


def modern_header(name: str, key_size: int, block_size: int, root: TreeRoot) -> bytes:
    """A BTreeDB5 header with `root` in both slots."""
    head = MODERN_HEAD.pack(MODERN.encode(), block_size, encode_text(name), key_size, False)
    slot = MODERN_SLOT.pack(root.free_list, root.file_size, root.block, root.is_leaf)
    return (head + 2 * slot).ljust(HEADER_SIZE, b"\0")


def read_header(source: Source) -> Header:
    magic = next((magic for magic in MAGICS if source.head(len(magic)) == magic), None)
    if magic is None:
        raise FormatError(source.name, 0, "does not start like a Starbound database")
    reader = SbonReader(source.read(0, HEADER_SIZE, "the header"), source.name, len(magic))
    header = _read_modern(reader.data) if magic == MAGICS[0] else _read_beta(magic.decode(), reader)
    if header.header_size < HEADER_SIZE:
        raise reader.error(len(magic), f"a header size of {header.header_size} is impossible")
    if header.block_size > MAX_BLOCK_SIZE or header.index_capacity < 1:
        problem = f"blocks of {header.block_size} bytes with keys of {header.key_size} are impossible"
        raise reader.error(len(magic), problem)
    return header


def _read_modern(data: bytes) -> Header:
    _, block_size, name, key_size, second_is_live = MODERN_HEAD.unpack_from(data)
    slots = MODERN_SLOT.iter_unpack(data[MODERN_HEAD.size : MODERN_HEAD.size + 2 * MODERN_SLOT.size])
    roots = [TreeRoot(block, is_leaf, free_list, size) for free_list, size, block, is_leaf in slots]
    return Header(MODERN, _text(name), key_size, block_size, roots[second_is_live], roots[not second_is_live])


def _read_beta(container: str, reader: SbonReader) -> Header:
    header_size, block_size = reader.u32(), reader.u32()
    tree_magic, id_size, free_list_at = {
        "SBSF": (b"BTDB", 8, 12),
        "SBBF01": (b"BTDB01", 8, 15),
        "SBBF02": (b"BTreeDB4", 4, 15),
        "SBBF03": (b"BTreeDB4", 4, 19),
    }[container]
    if not reader.data.startswith(tree_magic, 32):
        raise reader.error(32, f"{container} should hold a {tree_magic.decode()} tree")
    free_list = int.from_bytes(reader.data[free_list_at : free_list_at + id_size])
    name, key_size, roots = _TREE_READERS[tree_magic](reader)
    live, *others = (TreeRoot(block, is_leaf, free_list) for block, is_leaf in roots)
    return Header(
        container, name, key_size, block_size, live, others[0] if others else None, header_size, id_size
    )


# Each gives the name, the key size, and (block, is a leaf) of each root, the live one first.
_Tree = tuple[str, int, list[tuple[int, bool]]]


def _read_btdb(reader: SbonReader) -> _Tree:
    return *_descriptor(reader, 64), [_wide_root(reader, 36)]


def _read_btdb01(reader: SbonReader) -> _Tree:
    live, other = (340, 40) if reader.data[38] else (40, 340)
    return *_descriptor(reader, live + 9), [_wide_root(reader, live), _wide_root(reader, other)]


def _read_btreedb4(reader: SbonReader) -> _Tree:
    _, name, key_size, second_is_live, *slots = _BTREEDB4_HEAD.unpack_from(reader.data, 32)
    roots = [(slots[0], slots[1]), (slots[2], slots[3])]
    return _text(name), key_size, roots[::-1] if second_is_live else roots


_TREE_READERS = {b"BTDB": _read_btdb, b"BTDB01": _read_btdb01, b"BTreeDB4": _read_btreedb4}


def _wide_root(reader: SbonReader, offset: int) -> tuple[int, bool]:
    reader.offset = offset
    return reader.u64(), reader.flag()


def _descriptor(reader: SbonReader, offset: int) -> tuple[str, int]:
    reader.offset = offset
    # A database that was never used has an empty descriptor.
    return (reader.string(), reader.u32()) if reader.vlq() else ("", 0)


def _text(padded: bytes) -> str:
    return padded.rstrip(b"\0").decode("utf-8", "surrogateescape")
