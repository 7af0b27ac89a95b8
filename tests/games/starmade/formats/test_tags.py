import copy
import gzip
import io
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.values import Byte, Short
from sbtool.games.starmade.formats import lossless, parts
from tests.games.starmade.stored import (
    dump_that_encodes_back,
    encoded,
    inspect,
    pack,
    struct_tag,
    tag,
    tag_file,
    utf,
)
from tests.support import sbtool, sbtool_json

PAYLOADS = [
    (1, b"\xff", "byte", -1),
    (2, b"\x80\0", "short", -32768),
    (3, pack("i", 7), "int", 7),
    (4, pack("q", 1 << 40), "long", 1 << 40),
    (4, pack("q", -(1 << 63)), "long", "-9223372036854775808"),
    (5, pack("f", 0.1), "float", 0.1),
    (5, pack("f", -0.0), "float", -0.0),
    (5, bytes.fromhex("7f800001"), "float", {"$float": "nan:7f800001"}),
    (5, bytes.fromhex("7fc00000"), "float", {"$float": "nan"}),
    (6, pack("d", float("-inf")), "double", {"$float": "-inf"}),
    (7, pack("i", 2) + b"\x00\xff", "byte_array", "AP8="),
    (8, utf(b"\xc0\x80\xed\xa0\xbd\xed\xba\x80"), "string", "\0\U0001f680"),
    (8, utf(b"caf\xe9"), "string", {"base64": "Y2Fm6Q=="}),
    (9, pack("3f", 1, 2, 3), "vector3f", [1.0, 2.0, 3.0]),
    (10, pack("3i", 1, 2, -3), "vector3i", [1, 2, -3]),
    (11, pack("3b", 1, 2, -3), "vector3b", [1, 2, -3]),
    (12, pack("bi", 4, 0), "list", {"type": "long", "items": []}),
    (12, pack("bi", 0, 0), "list", {"type": "finish", "items": []}),
    (12, pack("bi", 17, 2), "list", {"type": "nothing", "items": [None, None]}),
    (12, pack("bibih", 12, 1, 2, 1, 5), "list", {"type": "list", "items": [{"type": "short", "items": [5]}]}),
    (
        12,
        pack("bi", 13, 1) + b"\xef\0",
        "list",
        {"type": "struct", "items": [[{"type": "nothing", "value": None}]]},
    ),
    (15, pack("4f", *range(4)), "vector4f", list(range(4))),
    (16, pack("16f", *range(16)), "matrix4f", list(range(16))),
    (17, b"", "nothing", None),
    (18, pack("9f", *range(9)), "matrix3f", list(range(9))),
]
FACTORY_BODIES = [
    (0, pack("ii", -1026, 0), {"marker": -1026, "controllers": []}),
    (1, pack("ihi", 1, 598, 9), {"counts": [{"id": 598, "count": 9}]}),
    (2, pack("bqi3i", 6, 5, -2, 1, 2, 3), {"news": 6, "time": 5, "faction": -2, "system": [1, 2, 3]}),
    (2, pack("bqi", 1, 5, -2) + utf("Foe"), {"news": 1, "time": 5, "faction": -2, "other": "Foe"}),
    (
        2,
        pack("bqi6i", 4, 5, -2, *range(6)),
        {"news": 4, "time": 5, "faction": -2, "origin": [0, 1, 2], "destination": [3, 4, 5]},
    ),
    (3, pack("iq", 1, 8), {"longs": [8]}),
    (
        4,
        pack("3i3hi?3hi?qiq", 2, 10, 20, 1, 2, 3, 598, False, 4, 5, 6, 16, True, 77, 1, 88),
        {
            "size_hints": [10, 20],
            "blocks": [
                {"position": [1, 2, 3], "word": 598, "links": None},
                {"position": [4, 5, 6], "word": 16, "links": {"controller": 77, "controlled": [88]}},
            ],
        },
    ),
    (5, pack("iq3f", 1, 8, 1, 2, 3), {"vectors": [{"key": 8, "vector": [1, 2, 3]}]}),
    (
        6,
        pack("iq12f", 1, 8, *range(12)),
        {"transforms": [{"key": 8, "basis": list(range(9)), "origin": [9, 10, 11]}]},
    ),
]
EVERYTHING = tag_file(
    *(tag(code, payload) for code, payload, _, _ in PAYLOADS),
    *(tag(14, bytes([factory]) + body, f"f{factory}") for factory, body, _ in FACTORY_BODIES),
)


@pytest.mark.parametrize(("code", "payload", "type_name", "value"), PAYLOADS)
def test_every_type_reads_named_and_anonymous(code, payload, type_name, value):
    dump = dump_that_encodes_back(
        tag_file(tag(code, payload, "a"), tag(code, payload, ""), tag(code, payload))
    )

    typed = {"type": type_name, "value": value}
    assert dump["root"]["value"] == [{"name": "a", **typed}, {"name": "", **typed}, typed]


@pytest.mark.parametrize(("factory", "body", "fields"), FACTORY_BODIES)
def test_every_factory_reads(factory, body, fields):
    dump = dump_that_encodes_back(tag_file(tag(14, bytes([factory]) + body)))

    assert dump["root"]["value"][0]["value"] == {"factory": factory, **fields}


@pytest.mark.parametrize("squeeze", [bytes, lambda data: gzip.compress(b"\xf3" + data[9:])])
def test_unknown_factory_is_named_with_its_offset(squeeze):
    data = squeeze(tag_file(tag(14, b"\x09")))

    result = sbtool("starmade", "dump", "-", stdin=data, exit_code=3)

    assert result.stdout == ""
    offset = "offset 0xa" if data[0] == 0 else "inflated: offset 0x2"
    assert f"{offset}: unknown SERIALIZABLE factory 9" in result.stderr


@pytest.mark.parametrize("level", [1, 6, 9])
def test_gzip_keeps_its_header_and_level(level):
    buffer = io.BytesIO()
    with gzip.GzipFile("ship.ent", "wb", level, buffer, mtime=12345) as file:
        file.write(EVERYTHING[2:])

    dump = dump_that_encodes_back(buffer.getvalue())

    assert dump["root"] == dump_that_encodes_back(EVERYTHING)["root"]
    assert inspect("-", stdin=buffer.getvalue())["compression"] == "gzip"


def test_version_and_trailing_bytes_are_kept():
    dump = dump_that_encodes_back(b"\0\5" + EVERYTHING[2:] + b"more")

    assert (dump["version"], dump["trailing"]) == (5, "bW9yZQ==")


def test_children_are_keyed_by_unique_name_or_by_place():
    names = ["a", None, "twice", "twice", "#0", b"\xff"]
    data = tag_file(*(tag(1, bytes([place]), name) for place, name in enumerate(names)))

    tree = parts.TAGS.decode(data, "x")

    assert tree["root"] == {"a": 0, "#1": 1, "#2": 2, "#3": 3, "#4": 4, "\ufffd": 5}
    dump_that_encodes_back(data)
    for twin in (copy.deepcopy(tree), pickle.loads(pickle.dumps(tree))):
        assert parts.TAGS.encode(twin) == data


def test_changing_a_leaf_changes_only_its_bytes(samples):
    data = (samples / "ENTITY_SHIP_Scout.ent").read_bytes()
    tree = parts.TAGS.decode(data, "x")

    tree["root"]["transformable"]["sPos"][0] = 9

    assert parts.TAGS.encode(tree) == data.replace(pack("3i", 2, 2, 2), pack("3i", 9, 2, 2))


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (Byte(300), "root.a.b: 300 is outside -128 to 127"),
        ([Short(1), "x"], r"root.a.b\[1\]: expected an integer"),
        (True, "root.a.b: no type of tag holds true or false"),
        ("x" * 70000, "root.a.b: the string takes 70000 bytes"),
    ],
    ids=["range", "list", "bool", "length"],
)
def test_a_value_that_cannot_be_stored_is_refused_with_its_path(value, message):
    with pytest.raises(EncodeError, match=message):
        parts.TAGS.encode({"version": 0, "root_name": None, "root": {"a": {"b": value}}})


def test_one_value_goes_to_json_and_back_with_its_type():
    name, value = lossless.tag_from_json(lossless.tag_to_json(Short(5), "n"))

    assert (name, value, type(value)) == ("n", 5, Short)


def test_every_prefix_is_an_error():
    for size in range(len(EVERYTHING)):
        with pytest.raises(FormatError):
            parts.TAGS.decode(EVERYTHING[:size], "x")


@given(st.integers(0, len(EVERYTHING) - 1), st.binary(min_size=1, max_size=3))
def test_whatever_decodes_encodes_to_the_same_bytes(offset, noise):
    data = EVERYTHING[:offset] + noise + EVERYTHING[offset + len(noise) :]
    try:
        tree = parts.TAGS.decode(data, "x")
    except FormatError:
        return
    assert parts.TAGS.encode(tree) == data


@pytest.mark.parametrize("item_code", [0, 3, 13, 17])
def test_a_list_that_claims_billions_of_items_is_refused(item_code):
    result = sbtool("info", "-", stdin=tag_file(tag(12, pack("bi", item_code, 2**31 - 1))), exit_code=3)

    assert "2147483647 items" in result.stderr


def test_nesting_works_up_to_the_limit_and_is_refused_past_it():
    def nested(depth):
        return b"\0\0" + b"\xf3" * depth + b"\0" * depth

    text = sbtool("dump", "-", stdin=nested(512)).stdout
    assert encoded(text) == nested(512)
    assert "nested deeper than 512" in sbtool("dump", "-", stdin=nested(513), exit_code=3).stderr


def test_summaries_leave_out_addresses_and_passwords_which_dumps_hold():
    login = struct_tag(tag(4, pack("q", 1)), tag(8, utf("203.0.113.9")), tag(8, utf("nova")))
    player = tag_file(tag(4, pack("q", 500), "credits"), struct_tag(login, name="hist"), name="PlayerState")
    fields = [tag(8, utf("uid")), tag(8, utf("Guild")), *[tag(1, b"\0")] * 6, tag(8, utf("sesame"), "pw")]
    faction = struct_tag(tag(3, pack("i", 10)), struct_tag(*fields, tag(3, pack("i", 10), "id"), name="f0"))
    factions = tag_file(struct_tag(faction), name="factions-v0")

    for data, secret in ((player, "203.0.113.9"), (factions, "sesame")):
        assert secret in sbtool("dump", "-", stdin=data).stdout
        for command in (
            ["info"],
            ["info", "--json"],
            ["starmade", "inspect"],
            ["starmade", "inspect", "--json"],
        ):
            assert secret not in sbtool(*command, "-", stdin=data).stdout
    assert inspect("-", stdin=player)["credits"] == 500
    assert inspect("-", stdin=factions)["factions"] == [{"id": 10, "name": "Guild", "members": 0}]


def test_an_entity_is_summarised(samples):
    info = sbtool_json("info", "ENTITY_SHIP_Scout.ent", "--json")

    assert (info["format"], info["entity_type"], info["name"]) == ("starmade", "ship", "Scout")
    assert (info["sector"], info["tags"]) == ([2, 2, 2], 34)


def test_a_name_cannot_steer_the_terminal():
    data = tag_file(tag(8, utf("\x1b[2Jship"), "realname"), name="sc")

    assert "\\u001b[2Jship" in sbtool("starmade", "inspect", "-", stdin=data).stdout


def test_the_first_version_of_the_json_stays_readable():
    root = {
        "name": "r",
        "type": "struct",
        "value": [{"type": "float", "value": 2}, {"type": "long", "value": "7"}],
    }
    dump = {"format": "starmade", "format_version": 1, "kind": "tags", "version": 0, "root": root}

    assert encoded(json.dumps(dump)) == tag_file(tag(5, pack("f", 2)), tag(4, pack("q", 7)), name="r")
