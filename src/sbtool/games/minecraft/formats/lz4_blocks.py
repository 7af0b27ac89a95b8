"""The block stream of lz4-java, which regions use. It is not the standard LZ4 frame format."""

import struct

import lz4.block
import xxhash

from sbtool.core import limits
from sbtool.core.binary.cursor import Cursor

_MAGIC = b"LZ4Block"
# Magic, method and size class, stored size, decoded size, checksum of the decoded block.
_HEADER = struct.Struct("<8sBIII")
_STORED, _COMPRESSED = 0x10, 0x20
_SMALLEST_BLOCK = 1024
_GAME_SIZE_CLASS = 6
_SEED = 0x9747B28C


def decompress(packed: bytes, where: str) -> bytes:
    cursor = Cursor(packed, where)
    remaining = limits.max_inflate()
    blocks: list[bytes] = []
    while True:
        start = cursor.offset
        magic, token, stored_size, size, checksum = _HEADER.unpack(cursor.take(_HEADER.size, "LZ4 header"))
        method, size_class = token & 0xF0, token & 0x0F
        if magic != _MAGIC or method not in (_STORED, _COMPRESSED) or size > _SMALLEST_BLOCK << size_class:
            raise cursor.error(start, "not the header of an LZ4 block")
        if size == stored_size == 0:
            return b"".join(blocks)
        remaining -= size
        if remaining < 0:
            raise limits.too_large(where, start)
        block = cursor.take(stored_size, "LZ4 block")
        try:
            block = block if method == _STORED else lz4.block.decompress(block, uncompressed_size=size)
        except (lz4.block.LZ4BlockError, ValueError):
            raise cursor.error(start, "the LZ4 block is damaged") from None
        if len(block) != size or _checksum(block) != checksum:
            raise cursor.error(start, "the LZ4 block does not match its checksum")
        blocks.append(block)


def compress(data: bytes) -> bytes:
    step = _SMALLEST_BLOCK << _GAME_SIZE_CLASS
    pieces = []
    for start in range(0, len(data), step):
        block = data[start : start + step]
        packed = lz4.block.compress(block, store_size=False)
        method, stored = (_COMPRESSED, packed) if len(packed) < len(block) else (_STORED, block)
        header = _HEADER.pack(_MAGIC, method | _GAME_SIZE_CLASS, len(stored), len(block), _checksum(block))
        pieces += [header, stored]
    return b"".join([*pieces, _HEADER.pack(_MAGIC, _STORED | _GAME_SIZE_CLASS, 0, 0, 0)])


def _checksum(block: bytes) -> int:
    # lz4-java drops the top four bits.
    return xxhash.xxh32_intdigest(block, _SEED) & 0x0FFFFFFF
