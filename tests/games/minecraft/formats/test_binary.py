import copy
import gzip
import pickle
import random
import struct
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.tagged import tags
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Byte, Float, Long, Short
from sbtool.games.minecraft.formats import dialects
from sbtool.games.minecraft.formats.detect import parse_file
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from tests.games.minecraft.helpers import (
    EVERY_DIALECT,
    compounds,
    dump,
    encode,
    java,
    nested,
    payload,
    stored_texts,
)
from tests.samples import minecraft
from tests.support import sbtool, sbtool_json

SMALL = {"s": Short(-2), "i": -65, "a": Array.of(tags.INT_ARRAY, [1, -1]), "f": [Float(1.0)], "t": "\0😀"}
SMALL_STORED = {
    dialects.JAVA: "0a0000 02000173fffe 03000169ffffffbf 0b000161 00000002 00000001 ffffffff"
    "09000166 05 00000001 3f800000 08000174 0008 c080eda0bdedb880 00",
    dialects.BEDROCK: "0a0000 02010073feff 03010069bfffffff 0b010061 02000000 01000000 ffffffff"
    "09010066 05 01000000 0000803f 08010074 0500 00f09f9880 00",
    dialects.BEDROCK_VARINT: "0a00 020173feff 0301698101 0b0161 04 02 01 090166 05 02 0000803f"
    "080174 05 00f09f9880 00",
    dialects.BEDROCK_VARINT_FIXED_ARRAYS: "0a00 020173feff 0301698101 0b0161 04 01000000 ffffffff"
    "090166 05 02 0000803f 080174 05 00f09f9880 00",
}
ODD_FILES = {
    "signalling NaN": java(
        (5, b"f", bytes.fromhex("7f800001")), (6, b"d", bytes.fromhex("fff0000000000001"))
    ),
    "negative zero": java((5, b"f", struct.pack(">f", -0.0)), (6, b"d", struct.pack(">d", -0.0))),
    "duplicate keys": java((1, b"a", b"\1"), (1, b"b", b"\2"), (2, b"a", b"\0\3"), (1, b"a", b"\4")),
    "typed empty list": java((9, b"items", b"\x0a\0\0\0\0")),
    "lone surrogate": java((8, b"\xed\xa0\x80", b"\0\3\xed\xb2\x80"), (1, b"ok", b"\0")),
    "overlong and bare NUL": java((8, b"text", b"\0\3\xc1\x81\0")),
    "invalid Bedrock text": b"\x0a\0\0\x08\4\0name\3\0\xa7\xff!\0",
    "trailing bytes": java((1, b"alive", b"\1")) + b"\x0a\0\0\x01junk",
    "several roots": payload({"name": "a"}, dialects.BEDROCK) * 3,
    "list root": payload([{"name": "a"}], dialects.BEDROCK),
    "string root": b"\x08\0\5hello",
    "absent network value": b"\0",
    "Pocket Edition version 1": struct.pack("<II", 1, 5) + b"\x99\1\2\3\4",
    "gzip with a name and junk": b"\x1f\x8b\x08\x08\1\2\3\4\0\3a.nbt\0"
    + gzip.compress(payload(SMALL))[10:]
    + b"junk",
}


@pytest.mark.parametrize("dialect", SMALL_STORED)
def test_each_dialect_has_its_layout_and_is_detected(dialect):
    data = bytes.fromhex(SMALL_STORED[dialect])

    file = parse_file(data, "x").file

    assert (file.dialect, file.value) == (dialect, SMALL)
    assert payload(SMALL, dialect) == data


def test_values_come_back_as_the_types_that_store_them():
    value = {
        "b": Byte(-1),
        "s": Short(1),
        "i": 1,
        "l": Long(1),
        "f": Float(1),
        "d": 1.0,
        "n": list(range(20)),
    }

    read = parse_file(payload(value), "x").file.value

    assert read == value
    assert list(map(type, read.values())) == list(map(type, value.values()))


@pytest.mark.parametrize("dialect", EVERY_DIALECT)
@settings(max_examples=30)
@given(data=st.data())
def test_any_value_survives_bytes_and_typed_json(dialect, data):
    value = data.draw(compounds(stored_texts(dialect)))
    stored = payload({"first": 1, "value": value, "last": "z"}, dialect)

    assert parse_file(stored, "x").file.to_bytes() == stored
    assert encode(dump(stored, "typed")) == stored


@pytest.mark.parametrize("data", ODD_FILES.values(), ids=ODD_FILES)
def test_odd_files_give_every_byte_back(data):
    file = parse_file(data, "x").file

    assert pickle.loads(pickle.dumps(copy.deepcopy(file))).to_bytes() == data
    assert encode(dump(data, "typed")) == data


def test_the_last_duplicate_key_wins():
    assert sbtool_json("dump", "-", stdin=ODD_FILES["duplicate keys"]) == {"b": 2, "a": 4}
    assert dump(ODD_FILES["duplicate keys"], "tree").count(b"a (repeated below)") == 2


@pytest.mark.parametrize(("level", "wrapper"), [(0, 31), (1, 15), (4, 31), (6, 10), (6, 31), (9, 15)])
def test_an_edit_and_its_undoing_give_the_compressed_bytes_back(level, wrapper):
    words = random.Random(1).choices(["stone", "dirt", "sand", "gravel", "air"], k=3000)
    original = zlib.compress(payload({"words": words, "n": 1}), level, wrapper)

    data = original
    for number in (2, 1):
        file = parse_file(data, "x").file
        file.value["n"] = number
        data = file.to_bytes()

    assert data == original


def test_the_bedrock_header_is_not_taken_for_an_empty_compound_and_its_length_follows_edits():
    body = payload(minecraft.bedrock_level(), dialects.BEDROCK)
    file = parse_file(struct.pack("<II", 10, len(body)) + body, "level.dat").file

    file.value["LevelName"] += "abc"

    assert struct.unpack_from("<II", file.to_bytes()) == (10, len(body) + 3)


@pytest.mark.parametrize("header_version", [None, 10])
@pytest.mark.parametrize("dialect", [dialects.JAVA, dialects.BEDROCK])
def test_no_prefix_of_a_file_passes_for_a_file(dialect, header_version):
    header_version = header_version if dialect.bedrock else None
    data = NbtFile([NbtRoot("", minecraft.level())], dialect, header_version=header_version).payload()

    # Up to four bytes are a whole empty root in some dialect.
    for size in range(5, len(data)):
        with pytest.raises(FormatError):
            parse_file(data[:size], "x")


def test_a_cut_file_is_blamed_in_its_own_dialect():
    data = payload({"first": 1, "name": "Bananrama"}, dialects.BEDROCK)[:-4]

    assert (
        "<stdin>: offset 0x16: string needs 9 bytes, 6 left"
        in sbtool("info", "-", stdin=data, exit_code=3).stderr
    )


def test_dialect_overrides_detection():
    assert b'"bedrock"' in dump(b"\x0a\0\0\0", "typed", "--dialect", "bedrock")
    sbtool("nbt", "dump", "-", "--dialect", "bedrock", stdin=payload(SMALL), exit_code=3)


def test_damage_anywhere_gives_a_value_or_a_format_error():
    generator = random.Random(2)
    for dialect in EVERY_DIALECT:
        for _ in range(300):
            data = bytearray(payload(minecraft.player(), dialect))
            data[generator.randrange(len(data))] = generator.choice([0, 9, 10, 127, 128, 255])
            try:
                file = parse_file(bytes(data), "x").file
            except FormatError:
                continue
            assert file.to_bytes() == data


@pytest.mark.parametrize("start", [b"", b"\x0a", b"\x0a\0", b"\x0a\0\0\0", b"\x09\0\0"])
def test_junk_is_not_claimed(start):
    for seed in range(40):
        sbtool("info", "-", stdin=start + random.Random(seed).randbytes(9000), exit_code=3)


@pytest.mark.parametrize(
    ("entry", "problem"),
    [
        ((7, b"a", b"\x7f\xff\xff\xff"), "byte_array claims 2147483647 items, 1 bytes left"),
        ((9, b"a", b"\x0a\x7f\xff\xff\xff"), "list claims 2147483647 items"),
        ((9, b"a", b"\x01\xff\xff\xff\xff"), "negative count"),
        ((9, b"a", b"\0\0\0\0\1"), "a list without an element type"),
        ((13, b"a", b""), "unknown tag id 13"),
    ],
)
def test_impossible_counts_and_ids_are_refused(entry, problem):
    assert problem in sbtool("nbt", "dump", "-", stdin=java((1, b"ok", b"\0"), entry), exit_code=3).stderr


def test_nesting_of_512_works_in_every_style_and_513_is_refused():
    for style in ("typed", "snbt"):
        assert encode(dump(nested(512), style), "--compression", "none") == nested(512)
    assert dump(nested(512), "json").count(b"{") == dump(nested(512), "tree").count(b"\n") == 512
    assert "nested deeper than 512" in sbtool("info", "-", stdin=nested(513), exit_code=3).stderr


def test_output_beyond_the_inflate_limit_is_refused(monkeypatch):
    monkeypatch.setenv("SBTOOL_MAX_INFLATE_MB", "1")
    data = minecraft.gzipped({"big": Array(tags.BYTE_ARRAY, bytes(2 << 20))})

    assert "inflates to more than 1 MB" in sbtool("info", "-", stdin=data, exit_code=3).stderr


@pytest.mark.parametrize(
    ("value", "problem"),
    [
        ({"a": [{"b": "é" * 32768}]}, r"a\[0\].b: the string is too long: 65536 bytes"),
        ({"a": Byte(128)}, "a: 128 is outside the byte range"),
        ({"a": [1, "x"]}, r"a\[1\]: a list of ints cannot hold this string"),
        ({"a": None}, "a: NBT cannot store null"),
    ],
)
def test_what_cannot_be_stored_is_refused_with_its_path(value, problem):
    with pytest.raises(EncodeError, match=problem):
        payload(value)


def test_the_longest_string_is_stored():
    assert parse_file(payload({"a": "x" * 65535}), "x").file.value == {"a": "x" * 65535}
