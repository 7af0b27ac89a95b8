"""The functions of `sbtool.starmade` give what their commands give."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from sbtool import FormatError, UsageError, starmade
from tests.samples import starmade as samples
from tests.support import sbtool


@pytest.fixture(autouse=True)
def among_samples(tmp_path, monkeypatch):
    samples.populate(tmp_path)
    monkeypatch.chdir(tmp_path)


def printed(line):
    return sbtool("starmade", *line.split()).stdout_bytes


@pytest.mark.parametrize("file", ["Scout", "Scout.sment", "ENTITY_SHIP_Scout.ent"])
def test_inspect_gives_the_json_of_the_command(file):
    expected = json.loads(printed(f"inspect {file} --config StarMade --json"))

    assert starmade.inspect(Path(file), config="StarMade") == expected


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--placed", {"placed": True}),
        ("--id 1,6", {"id": [1, 6]}),
        ("--id plate --config StarMade", {"id": "plate", "config": "StarMade"}),
        ("--box 18,18,18,14,14,14 --orientation 0", {"box": (18, 18, 18, 14, 14, 14), "orientation": 0}),
        ("--entity ATTACHED_0", {"entity": "ATTACHED_0"}),
        ("--count id --docks", {"count": "id", "docks": True}),
        ("--count active", {"count": "active"}),
    ],
)
def test_blocks_gives_the_rows_of_the_command(flags, keywords):
    assert list(starmade.blocks("Scout", **keywords)) == json.loads(printed(f"blocks Scout {flags} --json"))


def test_a_filter_that_leaves_no_block_gives_no_rows():
    assert list(starmade.blocks("Scout", id=999)) == []


def test_inspect_raises_the_damage_of_a_part():
    Path("Scout/header.smbph").write_bytes(Path("Scout/header.smbph").read_bytes()[:9])

    with pytest.raises(FormatError, match=r"header\.smbph"):
        starmade.inspect("Scout")


def test_dump_render_and_export_give_the_bytes_of_their_commands():
    picture = starmade.render("Scout", view="top", size=320)

    assert picture.data == printed("render Scout --view top --size 320 -o -")
    assert starmade.export("Scout", docks=False).data == printed("export Scout --no-docks -o -")
    assert starmade.dump("Scout.sment").data == printed("dump Scout.sment")


def test_encode_turns_a_dump_back_into_the_file():
    starmade.dump("ENTITY_SHIP_Scout.ent", output="ship.json")

    assert starmade.encode("ship.json").data == Path("ENTITY_SHIP_Scout.ent").read_bytes()


@pytest.mark.parametrize(
    ("function", "wrong"),
    [
        (starmade.blocks, {"count": "colour"}),
        (starmade.blocks, {"box": (1, 2, 3)}),
        (starmade.blocks, {"box": 1}),
        (starmade.blocks, {"orientation": 32}),
        (starmade.render, {"view": "back"}),
        (starmade.render, {"size": 1}),
        (starmade.render, {"output": "ship.jpg"}),
        (starmade.export, {"output": "ship.obj"}),
    ],
)
def test_wrong_values_are_usage_errors(function, wrong):
    with pytest.raises(UsageError):
        list(function("Scout", **wrong))


def test_importing_the_module_loads_no_numpy():
    script = "import sys, sbtool.starmade; sys.exit('numpy' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
