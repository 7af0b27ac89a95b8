"""Strategies for NBT values, and bytes that are put together without the writer."""

import struct

from hypothesis import strategies as st

from sbtool.core.tagged import tags
from sbtool.core.values import unpack_f32, unpack_f64
from sbtool.games.minecraft.formats import dialects
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from tests.support import sbtool

EVERY_DIALECT = [*dialects.DIALECTS.values(), dialects.BEDROCK_VARINT_FIXED_ARRAYS]

_AWKWARD = ["", "@byte", "$float", "true", "1a", "a b", "\0", "😀", "'\"\\", "\n"]
texts = st.text(max_size=6) | st.sampled_from(_AWKWARD)


def stored_texts(dialect):
    """Text as the reader gives it for any bytes."""
    raw = st.binary(max_size=5) | st.sampled_from([b"\xed\xa0\x80", b"x\xed\xb2\x80", b"\xc0\x80", b"\xa7"])
    return texts | raw.map(lambda stored: dialects.decode_text(stored, dialect.bedrock))


def integers(tag):
    half = 1 << (tags.INTEGER_BITS[tag] - 1)
    return (st.integers(-half, half - 1) | st.sampled_from([-half, half - 1])).map(tags.INTEGER_TYPES[tag])


def arrays(tag):
    return st.lists(integers(tags.ELEMENT_TAGS[tag]), max_size=4).map(
        lambda numbers: tags.Array.of(tag, numbers)
    )


def compounds(strings=texts, fits_snbt=False):
    """Any compound; with `fits_snbt`, only what SNBT can say."""
    reals = st.one_of(
        st.floats(width=32, allow_nan=False).map(lambda number: unpack_f32(struct.pack(">f", number))),
        st.floats(allow_nan=False).map(lambda number: unpack_f64(struct.pack(">d", number))),
    )
    leaves = st.one_of(strings, reals, *map(integers, tags.INTEGER_BITS), *map(arrays, tags.ELEMENT_TAGS))
    if not fits_snbt:
        nans = [unpack_f32(bytes.fromhex("7f800001")), unpack_f64(bytes.fromhex("fff8000000000123"))]
        leaves |= st.sampled_from(nans) | st.integers(1, 12).map(tags.EmptyList)

    def compound(children):
        entries = st.lists(st.tuples(strings | st.just("k"), children), max_size=5)
        return entries.map(dict if fits_snbt else tags.compound_of)

    def of_one_type(items):
        return [item for item in items if tags.tag_of(item) == tags.tag_of(items[0])]

    def containers(children):
        return compound(children) | st.lists(children, max_size=5).map(of_one_type)

    return compound(st.recursive(leaves, containers, max_leaves=12))


def payload(value, dialect=dialects.JAVA):
    return NbtFile([NbtRoot("", value)], dialect).payload()


def java(*entries):
    """An unnamed Java compound of `(tag id, key, payload)` entries."""
    return (
        b"\x0a\0\0" + b"".join(bytes([tag, 0, len(key)]) + key + body for tag, key, body in entries) + b"\0"
    )


def nested(depth):
    """Java NBT of `depth` compounds, one inside the other."""
    return b"\x0a\0\0" + b"\x0a\0\1a" * (depth - 1) + b"\0" * depth


def dump(data, style, *options):
    return sbtool("nbt", "dump", "-", "--format", style, *options, stdin=data).stdout_bytes


def encode(text, *options):
    return sbtool("nbt", "encode", "-", "-o", "-", *options, stdin=text).stdout_bytes
