"""Names from saves, and the names of their files, act as nothing but text in any output."""

import csv
import io
import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from sbtool.output import streams
from tests.commands.lines import SAVES, words
from tests.samples import assets, starbound, starmade
from tests.support import sbtool

HOSTILE = '=1+MARK\x1b]0;t\x07\x1b[2J\t[red]:smile:\r\n\x9b\u202e",<script>&'
#: A file's name cannot have all of that on Windows.
FILE = "=MARK [red]" if sys.platform == "win32" else HOSTILE

LISTINGS = [
    "world entities evil.world",
    "world tiles evil.world --rect 0,0,1,1 --assets evil.pak",
    "world tiles evil.world --count --assets evil.pak",
    "universe planets universe.chunks",
    "universe systems universe.chunks",
    "pak list evil.pak",
    "starmade blocks Scout --config StarMade",
    "starmade blocks Scout --count --config StarMade",
    "find MARK odd level.dat evil.world evil.pak",
    "diff hero.player evil.player",
    "diff odd survival",
    f"save list {SAVES}",
    f"save history {SAVES}",
]
OTHERS = [
    "info evil.player evil.world evil.pak level.dat ENTITY_SHIP_Scout.ent evil.json",
    "info evil.player --json",
    "info odd/FILE",
    "check odd/FILE odd",
    "dump evil.player",
    "get evil.player identity.name",
    "get evil.json missing",
    "set evil.player identity.name Wren --dry-run",
    "set odd/FILE identity.name Wren",
    "dump hero.player odd/FILE",
    "repair odd/FILE -o out",
    "world region evil.world --assets evil.pak",
    "pak list evil.pak --metadata",
    "pak cat evil.pak /readme.txt",
    "pak extract evil.pak -o unpacked",
    "pak create odd -o odd.pak",
    "nbt dump level.dat",
    "nbt dump level.dat --format snbt",
    "nbt dump level.dat --format typed",
    "starmade inspect Scout --config StarMade",
    "starmade inspect ENTITY_SHIP_Scout.ent",
    f"save swap-ships 0123 Nova {SAVES}",
    f"save export 0123 -o out {SAVES}",
    f"save clone nobody --name x {SAVES}",
]


@pytest.fixture(autouse=True)
def hostile_files(among_everyday_files):
    starbound.write_player(Path("evil.player"), starbound.player_content(HOSTILE) | {HOSTILE: 1})
    shutil.copy("evil.player", f"storage/player/{starbound.HERO_UUID}.player")
    chest = starbound.entity(HOSTILE, 1, 1, HOSTILE, items=[starbound.item(HOSTILE)])
    named = {"playerStart": [5.0, 5.0], "worldTemplate": {"celestialParameters": {"name": HOSTILE}}}
    starbound.write_world(Path("evil.world"), [starbound.region(0, 0, [chest])], named)
    entries = {
        "/a.material": assets.material(0, HOSTILE),
        f"/{HOSTILE}": b"",
        "/readme.txt": HOSTILE.encode(),
    }
    assets.write_asset_pak(Path("evil.pak"), entries, name=HOSTILE)
    Path("evil.json").write_text(json.dumps({HOSTILE: HOSTILE}))
    Path("odd").mkdir()
    shutil.copy("evil.player", Path("odd", FILE))
    Path("odd", f"~{FILE}").write_bytes(b"SBVJ01")
    sbtool("set", "level.dat", "Data.LevelName", HOSTILE, json.dumps(HOSTILE), "1", "--create")
    sbtool("set", "ENTITY_SHIP_Scout.ent", "realname", HOSTILE)
    bodies = ("systemParameters[0][1]", "systemObjects[0][1][0][1].parameters")
    sbtool(
        "set",
        "universe.chunks",
        *(word for body in bodies for word in (f"chunks.2,-1.content.{body}.name", HOSTILE)),
    )
    blocks = Path("StarMade/data/config/BlockConfig.xml")
    in_xml = "=MARK&#9;[red]:smile:&#10;&#155;&#8238;&quot;,"
    blocks.write_text(blocks.read_text().replace(f'"{starmade.BLOCK_NAMES[starmade.CORE]}"', f'"{in_xml}"'))


def shown(line, *options):
    arguments = [word.replace("odd/FILE", os.path.join("odd", FILE)) for word in words(line)]
    return sbtool(*arguments, *options, exit_code=None)


def assert_inert(text, line):
    assert "MARK" in text, line
    assert "[red]" in text, line
    assert text.replace("\n", "").replace("\t", "").isprintable(), line


def test_nothing_steers_a_terminal(monkeypatch):
    sbtool(*words(f"save backup {SAVES}"), "-m", HOSTILE)
    monkeypatch.setattr(streams, "is_terminal", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")

    for line in LISTINGS + OTHERS:
        assert_inert(shown(line).output, line)


@pytest.mark.parametrize(("style", "separator"), [("csv", ","), ("tsv", "\t")])
def test_nothing_adds_a_row_or_a_column_or_runs_as_a_formula(style, separator):
    sbtool(*words(f"save backup {SAVES}"), "-m", HOSTILE)

    for line in LISTINGS:
        text = shown(line, "--format", style).stdout
        quoting = csv.QUOTE_MINIMAL if style == "csv" else csv.QUOTE_NONE
        header, *rows = csv.reader(io.StringIO(text), delimiter=separator, quoting=quoting)

        assert_inert(text, line)
        assert len(rows) == len(json.loads(shown(line, "--json").stdout)), line
        assert {len(row) for row in rows} == {len(header)}, line
        assert not any(cell.startswith("=") for row in rows for cell in row), line


def test_nothing_becomes_html():
    page = shown("world render evil.world --assets evil.pak --format html -o -").stdout
    plain = shown("world render ship.shipworld --format html -o -").stdout

    assert "MARK" in page
    assert page.count("<script") == plain.count("<script")


def test_half_a_surrogate_pair_is_printed_as_its_escape():
    assert sbtool("get", "-", "x", stdin='{"x": "a\\ud83d"}').stdout == "a\\ud83d\n"
