import pytest

from tests.samples.starbound import write_universe
from tests.support import sbtool, sbtool_json


@pytest.fixture
def storage(tmp_path):
    (tmp_path / "universe").mkdir()
    write_universe(tmp_path / "universe" / "universe.chunks")
    (tmp_path / "universe" / "130_-20_-9_5_1.world").touch()
    return tmp_path


def test_systems_are_listed_with_their_coordinates(storage):
    assert sbtool("universe", "systems", storage, "--format", "csv").stdout.splitlines() == [
        "name,type,threat,planets,x,y,z",
        "Larch Hollow,whitestar,2,1,120,-45,7",
        "Ember,redstar,6,1,130,-20,-9",
    ]


def test_planets_name_their_world_files_and_gas_giants_have_none(storage):
    rows = sbtool_json("universe", "planets", storage, "--json")

    assert [(row["name"], row["coordinate"], row["file"], row["visited"]) for row in rows] == [
        ("Larch Hollow I", "120:-45:7:2", "120_-45_7_2.world", False),
        ("Ember I", "130:-20:-9:5", None, False),
        ("Ember I - a", "130:-20:-9:5:1", "130_-20_-9_5_1.world", True),
    ]


@pytest.mark.parametrize(
    ("option", "types"),
    [
        ("--name=hollow i", ["garden"]),
        ("--type=gasgiant", ["GasGiant"]),
        ("--threat=1", ["garden"]),
        ("--threat=2-", ["magma"]),
        ("--visited", ["magma"]),
    ],
)
def test_planets_are_filtered(option, types, storage):
    assert [row["type"] for row in sbtool_json("universe", "planets", storage, option, "--json")] == types
