"""What the hot loops make of awkward input. As a program it prints all of that as JSON."""

import contextlib
import io
import json
import os
import pickle
import random
import struct
import sys
from pathlib import Path

from sbtool.core.binary.cursor import IS_COMPILED, Cursor
from sbtool.core.errors import SbtoolError
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.tagged import tags
from sbtool.core.tagged.tags import Array, EmptyList
from sbtool.core.values import Byte, Float, Long, NonFinite, Short
from sbtool.games.minecraft.formats import dialects
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.reader import Reader
from sbtool.games.starbound.formats import sbon
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.btree.writer import Shape, write_database
from sbtool.games.starbound.formats.sbon import SbonReader
from tests.games.starbound.spelling import as_spelt

DEPTH_CEILING = 2048
DIALECTS = (*dialects.DIALECTS.values(), dialects.BEDROCK_VARINT_FIXED_ARRAYS)
#: Both sides of every limit of a C integer.
EDGES = [
    sign * (1 << bits) + step
    for bits in (0, 7, 8, 15, 16, 31, 32, 63, 64, 70)
    for sign in (1, -1)
    for step in (-1, 0)
]
TEXTS = ["", "a", "ab", "ba", "\0", "é😀", "x" * 127, "x" * 128, "y" * 129]
INFINITY = NonFinite(struct.pack(">d", float("inf")))

NBT_VALUE = {
    "numbers": {"b": Byte(-128), "s": Short(-2), "i": -(1 << 31), "l": Long((1 << 63) - 1), "f": Float(0.5)},
    "reals": [0.1, INFINITY],
    "lists": [
        [],
        EmptyList(tags.SHORT),
        [Short(1), Short(-32768)],
        list(range(-4, 5)),
        [{"a": "\ud800"}, {}],
    ],
    "arrays": {name: Array.of(tag, [-1, 127]) for name, tag in zip("bil", tags.ELEMENT_TAGS, strict=True)},
    **{text: text for text in TEXTS[:6]},
}
SBON_VALUE = {
    "all": [None, True, 0.5, INFINITY, 63, -64, 64, (1 << 63) - 1, -(1 << 63), [], {}, "\udcff"],
    **{text: len(text) for text in TEXTS[:8]},
}


def outcome(function, *arguments):
    """The result, or the error that a user would be told. Any other error is left to fail the test."""
    try:
        return repr(function(*arguments))
    except SbtoolError as error:
        return f"{type(error).__name__}: {error}"


def damaged(data):
    """Every prefix, every byte changed to a few telling values, and some random damage."""
    chance = random.Random(1)
    yield from (data[:end] for end in range(len(data) + 1))
    for place in range(len(data)):
        for patch in (b"\0", b"\x09", b"\x7f", b"\x80", b"\xff", b"\x7f\xff\xff\xff", chance.randbytes(3)):
            yield data[:place] + patch + data[place + len(patch) :]


def write_nbt(value, dialect=dialects.JAVA):
    return NbtFile([NbtRoot("", value)], dialect).payload()


def rewrite_nbt(data, dialect=dialects.JAVA):
    reader = Reader(data, "x", dialect)
    value = reader.read_root()[1]
    return write_nbt(value, dialect), reader.offset


def read_nbt(data, dialect):
    value = Reader(data, "x", dialect).read_root()
    return pickle.loads(pickle.dumps(value)), rewrite_nbt(data, dialect)


def write_sbon(value):
    out = bytearray()
    sbon.write_value(out, value)
    return bytes(out)


def rewrite_sbon(data):
    reader = SbonReader(data, "x")
    return write_sbon(reader.value()), reader.offset, reader.irregular


def damaged_nbt():
    for dialect in DIALECTS:
        for data in damaged(write_nbt(NBT_VALUE, dialect)):
            yield outcome(read_nbt, data, dialect)


def damaged_sbon():
    for data in damaged(write_sbon(SBON_VALUE)):
        yield outcome(lambda data=data: (SbonReader(data, "x").value(), rewrite_sbon(data)))
    for data in damaged(write_sbon(SBON_VALUE | {"all": SBON_VALUE["all"][4:-1], "a": [0.5, "é"]})):
        yield outcome(as_spelt, data, True)


def damaged_databases():
    def pairs_of(data):
        return list(BTree(Source.from_bytes(data, "x")).pairs())

    file = io.BytesIO()
    pairs = [(bytes([number]), bytes(range(size))) for number, size in enumerate((0, 19, 20, 1, 130))]
    write_database(Destination(Path("x"), stream=file), Shape("Test", 1, 32), pairs)
    for data in damaged(file.getvalue()):
        yield outcome(pairs_of, data)


def vlq_of_any_size(number, flag=0):
    head = vlq_of_any_size(number >> 7, 0x80) if number >> 7 else b""
    return head + bytes([number & 0x7F | flag])


def huge_counts():
    for number in EDGES:
        yield outcome(Cursor(b"abc", "x").take, number)
        yield outcome(Cursor(b"abc", "x").check_count, number, 1, "list", 0)
        vlq = vlq_of_any_size(abs(number))
        for tag in b"\4\5\6\7":
            for padding in (b"", b"\x80", b"\x80" * 9):
                yield outcome(rewrite_sbon, bytes([tag]) + padding + vlq + b"\1")
        varint = bytes(byte | 0x80 for byte in vlq[:0:-1]) + bytes([vlq[0] & 0x7F])
        for dialect in DIALECTS:
            count = (
                varint
                if dialect.varint
                else (number % (1 << 32)).to_bytes(4, "little" if dialect.bedrock else "big")
            )
            name = write_nbt({}, dialect)[1:-1]
            for tag in range(tags.LONG_ARRAY + 2):
                yield outcome(read_nbt, bytes([tag]) + name + count + bytes(8), dialect)
                yield outcome(read_nbt, b"\x09" + name + bytes([tag]) + count + bytes(8), dialect)


def values_to_write():
    numbers = [kind(number) for number in EDGES for kind in (Byte, Short, int, Long)]
    mixed = [
        [1, Long(1)],
        [True, Byte(1)],
        [Float(1), INFINITY],
        [Array.of(7, []), Array.of(11, [])],
        [[], EmptyList(1)],
    ]
    for value in (*numbers, *mixed, *TEXTS, "z" * 0x10000, Float(1e39), None, b"", (), "\ud800"):
        yield outcome(write_sbon, {"key": [value]})
        for dialect in DIALECTS:
            yield outcome(write_nbt, {"key": [value]}, dialect)


def nesting():
    with setting("SBTOOL_MAX_DEPTH", DEPTH_CEILING):
        for depth in (DEPTH_CEILING, DEPTH_CEILING + 1, 100_000):
            inner = depth - 1
            yield outcome(rewrite_nbt, b"\x0a\0\0" * depth + b"\0" * depth)
            yield outcome(rewrite_nbt, b"\x09\0\0" + b"\x09\0\0\0\1" * inner + bytes(5))
            yield outcome(rewrite_sbon, b"\6\1" * inner + b"\6\0")
            yield outcome(rewrite_sbon, b"\7\1\0" * inner + b"\7\0")
            yield outcome(as_spelt, b"\7\1\0" * inner + b"\7\0")
        endless_list, endless_map = [], {}
        endless_list.append(endless_list)
        endless_map["again"] = endless_map
        for write in (write_nbt, write_sbon):
            yield from (outcome(write, value) for value in (endless_list, endless_map))


def value_limits():
    stored_nbt, stored_sbon = write_nbt(NBT_VALUE, dialects.BEDROCK_VARINT), write_sbon(SBON_VALUE)
    for limit in range(1, 60):
        with setting("SBTOOL_MAX_VALUES", limit):
            yield outcome(rewrite_nbt, stored_nbt, dialects.BEDROCK_VARINT)
            yield outcome(rewrite_sbon, stored_sbon)


@contextlib.contextmanager
def setting(name, value):
    recursion_limit = sys.getrecursionlimit()
    os.environ[name] = str(value)
    try:
        yield
    finally:
        del os.environ[name]
        sys.setrecursionlimit(recursion_limit)


KINDS = (damaged_nbt, damaged_sbon, damaged_databases, huge_counts, values_to_write, nesting, value_limits)

if __name__ == "__main__":
    json.dump({"is_compiled": IS_COMPILED} | {kind.__name__: list(kind()) for kind in KINDS}, sys.stdout)
