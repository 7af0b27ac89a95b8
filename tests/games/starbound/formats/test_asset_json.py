"""The game's JSON grammar, and the commands that hold a pak's files to it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbtool.core.errors import LimitError
from sbtool.games.starbound.formats.assets.engine import OPEN_STARBOUND, VANILLA
from sbtool.games.starbound.formats.assets.game_json import parse_asset
from sbtool.games.starbound.formats.assets.grammar import RejectedJson, parse_exactly
from sbtool.games.starbound.formats.assets.table import parse_color
from tests.samples.assets import write_asset_pak, write_mod_folder
from tests.support import sbtool, sbtool_json

BROKEN = {"/a.item": b'{\n"a": 1e3}', "/b.raceeffect": b'{"a": [1,]}', "/c.config.patch": b""}
SOUND = {"/d.config": b"// x\n[1.]", "/e.lua": b"{,", "/f.ini": b"[a]", "/g.item.disabled": b"{,"}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (b'\xef\xbb\xbf{"a": "http://x" /* "b": */} // end', {"a": "http://x"}),
        (b'["a\r\n\tb\x01"]', ["a\r\n\tb\x01"]),
        (b"[1., -0, 1.0e3, 2.E-1]", [1.0, 0, 1000.0, 0.2]),
        (b"[9223372036854775807, -9223372036854775808]", [2**63 - 1, -(2**63)]),
        (rb'["\ud83d\ude00\u003a", "1e3, "]', ["\U0001f600:", "1e3, "]),
        (b"[1, \xef\xbb\xbf 2 // a\r 3\n]", [1, 2]),
        (b'{"$float": "nan"}', {"$float": "nan"}),
    ],
)
def test_what_the_game_takes(text, value):
    assert repr(parse_asset(text, "x", VANILLA)) == repr(value)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (b"[\n1e3]", "line 2, column 1: Starbound 1.4.4 takes 1e3 for an integer"),
        (b"[-2E+3/**/]", "for an integer"),
        (b"[nan]", "nan is no number"),
        (b'["\n", NaN]', "NaN is no number"),
        (b"[-Infinity]", "-Infinity is no number"),
        (b"[9223372036854775808]", "64 bits"),
        (b"[-9223372036854775809]", "64 bits"),
        (b"[" + b"9" * 5000 + b"]", "64 bits"),
        (b"[1.0e999]", "too large"),
        (b"[.5]", ".5 is no number"),
        (b"[01]", "01 is no number"),
        (b"[1/**/2]", "expected ',' or ']'"),
        (b"[1,\n]", "line 1, column 3: a comma cannot come before ]"),
        (b'{"a": {"b": 1,\n"b": 1}}', 'line 2, column 1: the key "b" appears twice'),
        (rb'{"a": 1, "a": "\u003A"}', "appears twice"),
        (rb'["\x"]', r"\x is no escape"),
        (rb'["\ud83d"]', r"\ud83d is no escape"),
        (b'["a\0"]', "zero byte"),
        (b'["a', "never ends"),
        (b"[] /* a", "never ends"),
        (b"{} {}", "more text"),
        (b"7", "expected { or ["),
        (b"", "the file ends"),
        (b"[]\n// caf\xe9", "line 2, column 7: byte 0xe9"),
        ("[]".encode("utf-16"), "UTF-16"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_the_game_rejects(text, problem):
    with pytest.raises(RejectedJson) as caught:
        parse_asset(text, "x", VANILLA)

    assert problem in caught.value.problem


def test_openstarbound_takes_an_exponent_without_a_dot():
    assert parse_asset(b"[1e3]", "x", OPEN_STARBOUND) == [1000.0]


def test_nesting_is_limited():
    with pytest.raises(LimitError):
        parse_asset(b"[" * 100_000 + b"]" * 100_000, "x", VANILLA)


PIECES = [
    '"a":',
    '"b":',
    '"a"',
    "1",
    "1e3",
    "1.",
    ",",
    "[",
    "]",
    "{",
    "}",
    "/*",
    "*/",
    "//",
    "\n",
    '"',
    "\\",
    "\0",
]


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(PIECES), max_size=6), st.sampled_from(["[%s]", '{"a":1,%s}', '["%s"]', "[1%s]"])
)
def test_the_fast_way_agrees_with_the_exact_one(pieces, frame):
    def outcome(parse):
        try:
            return repr(parse((frame % "".join(pieces)).encode(), "x", VANILLA))
        except RejectedJson as error:
            return error.problem

    assert outcome(parse_asset) == outcome(parse_exactly)


def test_check_looks_inside_a_pak_and_create_warns(tmp_path):
    folder = write_mod_folder(tmp_path / "mod", BROKEN | SOUND)

    created = sbtool("pak", "create", folder, "-o", tmp_path / "mod.pak")
    verdict = sbtool_json("check", tmp_path / "mod.pak", "--json", exit_code=1)

    assert [finding["place"] for finding in verdict["findings"]] == list(BROKEN)
    assert [path for path in BROKEN | SOUND if path in created.stderr] == list(BROKEN)
    assert "/a.item: line 2, column 6" in created.stderr


def test_diff_compares_a_folder_with_a_pak_either_way(tmp_path):
    files = {"/a.config": {"n": 1}, "/b.png": b"\0", "/kept.psd": b"x"}
    pak = write_asset_pak(tmp_path / "mod.pak", files, name="mod")
    folder = write_mod_folder(tmp_path / "mod", files | {"/.git/x": b"", "/a.bak": b""}, name="mod")
    assert sbtool("diff", folder, pak).stdout == ""

    write_mod_folder(folder, {"/a.config": {"n": 2}, "/c.lua": b"x"}, name="new")
    rows = sbtool_json("diff", pak, folder, "--json", exit_code=1)

    assert [(row["change"], row["path"]) for row in rows] == [
        ("changed", "metadata.name"),
        ("changed", 'files."/a.config".n'),
        ("added", 'files."/c.lua"'),
    ]
    assert 'removed\tfiles."/c.lua"' in sbtool("diff", folder, pak, exit_code=1).stdout
    assert "is a folder" in sbtool("diff", folder, folder / "a.config", exit_code=3).stderr


@pytest.mark.parametrize(
    ("text", "color"),
    [("green", (79, 230, 70)), ("DarkGray", (128, 128, 128)), ("teal", None), ("#f0a8", (255, 0, 170))],
)
def test_named_colours_are_the_engines(text, color):
    assert parse_color(text) == color
