import gzip
import json
import struct
import subprocess

import pytest

from sbtool.core.tagged import tags
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Byte, Long, Short
from sbtool.documents.detect import open_document
from sbtool.games.minecraft.formats import dialects
from sbtool.output import streams
from tests.games.minecraft.helpers import dump, encode, java, payload
from tests.samples import minecraft
from tests.support import needs_jq, sbtool, sbtool_json

LEVEL = minecraft.gzipped(minecraft.level())
# Version 1 of the typed form, which every release must go on reading.
TYPED_VERSION_1 = """{
  "format": "sbtool-nbt", "version": 1, "dialect": "java", "compression": "none", "trailing": "AQI=",
  "roots": [{"name": "", "value": {"@compound": [
    ["b", {"@byte": -1}], ["b", {"@short": 2}], ["l", {"@long": "9007199254740993"}],
    ["f", {"@float": {"$float": "nan:7f800001"}}], ["d", {"@double": "-0.0"}], ["e", {"@empty_list": "int"}],
    ["s", {"@string": ["a", 55296]}], [{"@raw_string": "ff"}, [7]], ["a", {"@long_array": ["1"]}]
  ]}}]
}"""
BYTES_OF_VERSION_1 = bytes.fromhex(
    "0a0000 01000162ff 020001620002 0400016c0020000000000001 050001667f800001 060001648000000000000000"
    "090001650300000000 08000173000461eda080 090001ff030000000100000007"
    "0c000161000000010000000000000001 00 0102"
)


def convert(data, *options, exit_code=0):
    return sbtool("nbt", "convert", "-", "-o", "-", *options, stdin=data, exit_code=exit_code)


def test_the_tree_is_the_default_and_shortens_only_long_runs_of_numbers():
    data = payload(
        {"bag": {"ids": Array.of(tags.INT_ARRAY, range(20))}, "sign": [{"t": Byte(1)}, {"": "\x1b[2J"}]}
    )

    assert sbtool("nbt", "dump", "-", stdin=data).stdout.splitlines() == [
        "(root): compound, 2 entries",
        "├─ bag: compound, 1 entry",
        f"│  └─ ids: int array, 20 items [{', '.join(map(str, range(16)))}, ... (--full shows all)]",
        "└─ sign: mixed list, 2 items",
        "   ├─ [0]: compound, 1 entry",
        "   │  └─ t: 1b",
        '   └─ [1]: "\\x1b[2J"',
    ]
    assert b"18, 19]" in dump(data, "tree", "--full")
    assert b"\x1b[36mbag" in dump(data, "tree", "--color", "always")
    assert dump(data, "tree", "--depth", "1").count(b"\n") == 3
    assert json.loads(dump(data, "json", "--depth", "1")) == {"bag": "<compound of 1>", "sign": "<list of 2>"}


def test_a_terminal_gets_the_colours_of_the_tree_and_no_escape_from_the_file(monkeypatch):
    monkeypatch.setattr(streams, "is_terminal", lambda: True)

    shown = dump(payload({"\x1b[2Jkey": "\x9b2J"}), "tree", "--color", "always")

    assert b"\x1b[36m\\u001b[2Jkey\x1b[0m" in shown
    assert "\x9b" not in shown.decode()


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("Data.Player.Inventory[{Slot:1b}].id", '"minecraft:torch"\n'),
        ("Data.Player.Inventory[].count", "1\n32\n5\n"),
        ("{Data:{raining:0b}}.Data.\"Player\".'Pos'[-1]", "8.5d\n"),
        ("Data.Player{Pos:[64.0d]}.UUID[1]", "2\n"),
    ],
)
def test_a_path_selects_values(path, text):
    assert dump(LEVEL, "snbt", path).decode() == text


@pytest.mark.parametrize(
    ("path", "exit_code", "message"),
    [
        ("Data.Levelname", 1, "the nearest key is LevelName"),
        ("Data.Player.Pos[3]", 1, "Data.Player.Pos has 3 items"),
        ("Data.Player.Inventory[{Slot:1}]", 1, "1 is not 1b"),
        ("Data.]x", 2, "column 6: expected a name"),
        ("Data[x", 2, "column 5"),
    ],
)
def test_a_path_that_selects_nothing_says_why(path, exit_code, message):
    assert message in sbtool("nbt", "dump", "-", path, stdin=LEVEL, exit_code=exit_code).stderr


def test_a_path_sees_through_the_wrappers_of_a_mixed_list():
    data = payload({"lines": [{"text": "a"}, {"": "b"}]})

    assert dump(data, "json", "lines[1]") == dump(data, "json", 'lines[1].""') == b'"b"\n'


def test_typed_json_version_1_is_read_and_written():
    assert encode(TYPED_VERSION_1) == BYTES_OF_VERSION_1
    assert json.loads(dump(BYTES_OF_VERSION_1, "typed")) == json.loads(TYPED_VERSION_1)


@needs_jq
@pytest.mark.parametrize("data", [LEVEL, BYTES_OF_VERSION_1], ids=["level", "oddities"])
def test_jq_reads_plain_json_and_leaves_typed_json_whole(data):
    def jq(text):
        return subprocess.run(["jq", "."], input=text, capture_output=True, check=True).stdout

    assert encode(jq(dump(data, "typed"))) == data
    assert json.loads(jq(dump(data, "json"))).keys() == json.loads(dump(data, "json")).keys()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"@byte": -1', '"@byte": 300', "roots[0].value.b: 300 is outside -128 to 127"),
        ('"@byte"', '"@bite"', 'unknown marker "@bite"'),
        ('["1"]', '["x"]', "a[0]: expected an integer, found a string"),
        ("[7]", '[7, "x"]', "a list of ints cannot hold this string"),
        ("[7]", "null", "NBT cannot store null"),
        ("[7]", "[" * 600 + "]" * 600, "nested deeper than 512"),
        ('"version": 1', '"version": 2', "reads version 1, not 2"),
        ('"trailing"', '"trailer"', 'unknown key "trailer"'),
        ('"java"', '"jaffa"', '"jaffa" is not one of'),
        ('"name": "",', '"name": ""', "line 3, column 25"),
    ],
    ids=lambda text: text[:16],
)
def test_a_mistake_in_typed_json_is_placed_and_nothing_is_written(old, new, message, tmp_path):
    text = TYPED_VERSION_1.replace(old, new)

    assert message in sbtool("nbt", "encode", "-", "-o", tmp_path / "out", stdin=text, exit_code=3).stderr
    assert list(tmp_path.iterdir()) == []


def test_plain_json_is_not_encoded_with_guessed_types():
    assert (
        "plain JSON" in sbtool("nbt", "encode", "-", "-o", "-", stdin=dump(LEVEL, "json"), exit_code=3).stderr
    )
    assert gzip.decompress(encode('{"a": 1}', "--syntax", "snbt")) == payload({"a": 1})


@pytest.mark.parametrize(
    ("name", "options", "stored"),
    [
        ("a.dat", ["--root-name", "Level"], {"dialect": "java", "compression": "gzip", "root_name": "Level"}),
        ("servers.dat", [], {"dialect": "java", "compression": "none"}),
        ("a.mcstructure", [], {"dialect": "bedrock", "compression": "none"}),
        ("level.dat", ["--dialect", "bedrock"], {"dialect": "bedrock", "header_version": 9}),
    ],
)
def test_snbt_is_stored_as_the_game_expects_of_the_name(name, options, stored, tmp_path):
    sbtool("nbt", "encode", "-", "-o", tmp_path / name, *options, stdin="{StorageVersion: 9}")

    assert stored.items() <= sbtool_json("info", tmp_path / name, "--json").items()


@pytest.mark.parametrize("dialect", dialects.DIALECTS)
def test_converting_there_and_back_changes_nothing(dialect):
    data = minecraft.gzipped({**minecraft.level(), "text": "\0😀\ud800"})

    there = convert(data, "--to", dialect).stdout_bytes

    assert sbtool_json("info", "-", "--json", stdin=there)["dialect"] == dialect
    assert convert(there, "--to", "java").stdout_bytes == data


def test_converting_transcodes_strings_and_refuses_bytes_that_are_no_text():
    assert "\0😀".encode() in convert(payload({"text": "\0😀"}), "--to", "bedrock").stdout_bytes
    refusal = convert(b"\x0a\0\0\x08\4\0name\2\0a\xa7\0", "--to", "java", exit_code=3)
    assert "name: byte 0xa7 in this string is not text" in refusal.stderr


def test_converting_adds_and_removes_the_bedrock_header():
    body = payload(minecraft.bedrock_level(), dialects.BEDROCK)
    headed = struct.pack("<II", 10, len(body)) + body

    assert convert(body, "--header").stdout_bytes == headed
    assert convert(headed, "--no-header").stdout_bytes == body
    assert "--to" in convert(body, "--dialect", "bedrock", exit_code=2).stderr


def test_writing_over_the_input_needs_force_and_keeps_a_backup(tmp_path):
    path = tmp_path / "a.nbt"
    path.write_bytes(LEVEL)
    command = ["nbt", "convert", path, "--compression", "none", "-o", path]

    sbtool(*command, exit_code=4)
    sbtool(*command, "--force", "--dry-run")
    assert path.read_bytes() == LEVEL
    sbtool(*command, "--force")

    assert sorted(file.read_bytes() for file in tmp_path.iterdir()) == [gzip.decompress(LEVEL), LEVEL]


SIDES = {"Width": Short(2), "Height": Short(3), "Length": Short(4)}
SIZE = {"x": 2, "y": 3, "z": 4}
BLOCKS = Array(tags.BYTE_ARRAY, b"\0\1\1")
SUMMARIES = [
    (
        minecraft.level(),
        {"name": "Survival", "version": "1.21.1", "seed": minecraft.SEED, "mode": "survival"},
    ),
    (minecraft.bedrock_level(), {"mode": "creative", "last_played": "2024-08-30T06:40:00Z"}),
    (minecraft.player(), {"kind": "player", "position": [8.5, 64.0, 8.5], "inventory_stacks": 3}),
    ({"servers": [{"name": "Home", "ip": "192.0.2.1"}]}, {"kind": "servers", "names": ["Home"]}),
    ({"data": {"colors": BLOCKS, "scale": Byte(2), "dimension": -1}}, {"dimension": "minecraft:the_nether"}),
    ({**SIDES, "Blocks": BLOCKS}, {"kind": "mcedit-schematic", "size": SIZE, "palette": 2}),
    ({"Schematic": {**SIDES, "Blocks": {"Palette": {"a": 0}}}}, {"kind": "sponge-schematic", "palette": 1}),
    ({"Metadata": {"EnclosingSize": SIZE}, "Regions": {"a": {"BlockStatePalette": [{}]}}}, {"size": SIZE}),
    ({"size": [2, 3, 4], "blocks": [], "palettes": [[{}, {}]]}, {"kind": "structure", "palette": 2}),
    ({"size": [2, 3, 4], "structure": {}}, {"kind": "mcstructure", "size": SIZE}),
    (
        {"Data": {"LevelName": 5, "LastPlayed": Long(1 << 62), "GameType": []}},
        {"name": None, "last_played": None},
    ),
]


@pytest.mark.parametrize(("value", "facts"), SUMMARIES)
def test_info_summarises_the_known_kinds(value, facts):
    assert facts.items() <= sbtool_json("info", "-", "--json", stdin=payload(value)).items()
    assert "192.0.2.1" not in sbtool("info", "-", stdin=payload(value)).stdout


def test_info_finds_the_seed_of_a_26_1_world_in_its_own_file(tmp_path):
    level = {"Data": {"LevelName": "New", "difficulty_settings": {"difficulty": "hard", "hardcore": Byte(1)}}}
    (tmp_path / "level.dat").write_bytes(minecraft.gzipped(level))
    (tmp_path / "data/minecraft").mkdir(parents=True)
    (tmp_path / "data/minecraft/world_gen_settings.dat").write_bytes(
        minecraft.gzipped({"data": {"seed": Long(7)}})
    )

    facts = sbtool_json("info", tmp_path / "level.dat", "--json")

    assert (facts["seed"], facts["difficulty"], facts["hardcore"]) == (7, "hard", True)


def test_check_tells_what_the_game_rejects_from_what_it_lives_with(tmp_path):
    path = tmp_path / "level.dat"
    path.write_bytes(
        java((1, b"a", b"\1"), (1, b"a", b"\2"), (8, b"emoji", b"\0\4" + "😀".encode())) + b"junk"
    )

    with open_document(path) as document:
        found = [(finding.severity, finding.place) for finding in document.check()]

    assert found == [("note", ""), ("fault", ""), ("note", "a"), ("fault", "emoji")]
