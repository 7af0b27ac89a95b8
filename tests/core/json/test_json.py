import json
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbtool.core.errors import FormatError
from sbtool.core.files import source
from sbtool.core.files.source import Source
from sbtool.core.json import stream as json_stream
from sbtool.core.json.patch import PatchError
from sbtool.core.json.read import read_json
from sbtool.core.json.write import dumps, iter_json
from sbtool.core.values import pack_f32, unpack_f32
from tests.core.json.patching import apply_patch

DOCUMENT = {"a": 1.5e300, "items": [{"x": "é😀\\"}, 12345678, [True, None], -0.25], "z": "end"}


def load(data):
    return read_json(Source.from_bytes(data, "in.json"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_gives_the_same_value(encoding):
    assert load('// note\r\n{"a":\r\n"é😀"}\r\n'.encode(encoding)) == {"a": "é😀"}


def test_a_legacy_code_page_is_refused_with_its_line():
    with pytest.raises(FormatError, match="offset 0x8: line 2: byte 0xe9 is not UTF-8"):
        load('{\n"a": "é"}'.encode("cp1252"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1, column 1: expected JSON"),
        ("[1,\n", "ends too early"),
        ("[1,\n]", "a comma cannot come before ]"),
        ("[1., 2., /* c */ x]", "line 1, column 18: not JSON"),
        ('{"a": {"a": 1},\n "a": 2}', 'line 2, column 2: the key "a" appears twice'),
        ("[\n1e999]", "line 2, column 1: 1e999 is too large"),
        ('{"$float": "big"}', "line 1, column 12: \\$float must be"),
        ("[" * 200_000, "nested deeper"),
        ("1" * 9000, "thousands of digits"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_json_is_placed_and_explained(text, message):
    with pytest.raises(FormatError, match=message):
        load(text.encode())


@pytest.fixture
def streamed(monkeypatch):
    monkeypatch.setattr(json_stream, "STREAM_ABOVE", 0)

    def read(text, chunk_size):
        monkeypatch.setattr(source, "CHUNK_SIZE", chunk_size)
        members = json_stream.iter_members(Source.from_bytes(text, "in.json"), "items")
        return {key: list(value) if key == "items" else value for key, value in members}

    return read


@pytest.mark.parametrize("chunk_size", [1, 2, 3, 7, 1000])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_streaming_gives_the_same_value_wherever_the_pieces_end(chunk_size, encoding, streamed):
    assert (
        streamed(json.dumps(DOCUMENT, indent=1, ensure_ascii=False).encode(encoding), chunk_size) == DOCUMENT
    )


def test_streaming_places_errors_and_refuses_every_prefix(streamed):
    text = json.dumps(DOCUMENT).encode()
    with pytest.raises(FormatError, match="line 3, column 7"):
        streamed(b'{"items": [1,\n2,\n3, 4, ?]}', 2)
    for size in range(len(text)):
        with pytest.raises(FormatError):
            streamed(text[:size], 5)


def test_iterators_are_written_one_item_a_line():
    text = b"".join(
        iter_json({"a": {"b": 1}, "rows": iter([[1, 2], {"c": 3}]), "none": iter([]), "n": lambda: 2})
    )

    assert text.decode().splitlines() == [
        "{",
        *('  "a": {', '    "b": 1', "  },"),
        *('  "rows": [', "    [1,2],", '    {"c":3}', "  ],"),
        *('  "none": [],', '  "n": 2'),
        "}",
    ]


@pytest.mark.parametrize("indent", [False, True])
def test_the_careful_writer_lays_out_json_as_the_fast_one_does(indent):
    plain = {**DOCUMENT, "empty": [[], {}], "text": "@"}

    assert dumps({**plain, "text": "\ud800"}, indent) == dumps(plain, indent).replace(b"@", b"\\ud800")


@given(st.integers(0, 2**32 - 1))
def test_every_32_bit_float_keeps_its_bits_through_json(bits):
    assert pack_f32(load(dumps(unpack_f32(bits.to_bytes(4))))) == bits.to_bytes(4)


def test_a_32_bit_float_prints_its_shortest_digits():
    assert dumps([unpack_f32(struct.pack(">f", number)) for number in (0.1, 600)]) == b"[0.1,600.0]"


def test_a_patch_runs_its_operations_in_order_on_a_copy():
    document = {"a/b": [1, 2], "c": 3}
    operations = [
        {"op": "test", "path": "/c", "value": 3.0},
        {"op": "add", "path": "/a~1b/-", "value": 4},
        {"op": "move", "from": "/c", "path": "/a~1b/0"},
        {"op": "copy", "from": "/a~1b", "path": "/d"},
        {"op": "remove", "path": "/a~1b/1"},
        {"op": "replace", "path": "/d/3", "value": None},
    ]

    assert apply_patch(document, operations) == {"a/b": [3, 2, 4], "d": [3, 1, 2, None]}
    assert document == {"a/b": [1, 2], "c": 3}


@pytest.mark.parametrize(
    ("operation", "message"),
    [
        ({"op": "test", "path": "/a/0", "value": True}, "test of /a/0 fails"),
        ({"op": "replace", "path": "/b", "value": 1}, "no key 'b'"),
        ({"op": "add", "path": "/a/2", "value": 1}, "no item 2 in a list of 1"),
        ({"op": "add", "path": "a", "value": 1}, "no JSON Pointer"),
        ({"op": "move", "from": "/a", "path": "/a/0"}, "into itself"),
        ({"op": "add", "path": "/a"}, 'needs "value"'),
        ({"op": []}, "must be one of"),
    ],
)
def test_a_patch_that_does_not_fit_says_why(operation, message):
    with pytest.raises(PatchError, match=f"operation 1: .*{message}"):
        apply_patch({"a": [1]}, [operation])
