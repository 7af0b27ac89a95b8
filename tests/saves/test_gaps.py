"""A part of a snapshot is restored without what the snapshot could not read, or knows to be damaged."""

import os
import random

import pytest

from sbtool.core.tagged.tags import BYTE_ARRAY, Array
from sbtool.saves.store.store import Store
from tests.games.minecraft.bedrock.helpers import only, put
from tests.games.minecraft.worlds.helpers import damage_chunk, stored_chunks
from tests.games.starbound.bases.worlds import BASE, change, write_home
from tests.samples import bedrock
from tests.samples.bases import write_ship
from tests.samples.minecraft_worlds import V1_21, entity_chunk, terrain, write_regions, write_valley
from tests.samples.saves import PLANET
from tests.saves.support import HERO, HERO_SHIP, Saves, backup_without, write

BOX = ["--box", "0,0,47,15"]
HARMS = {
    "zeroed": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "cut": lambda path: os.truncate(path, 20),
    "emptied": lambda path: os.truncate(path, 0),
    "blank": lambda path: path.write_bytes(bytes(8192)),
    "gone": os.unlink,
}


def backup_with_gap(saves, path, harm):
    """Take a sound snapshot, then one with a gap, and mend the file. Gives the id of the first."""
    good, content = saves.backup(), (saves / path).read_bytes()
    if harm == "unread":
        backup_without(saves, path)
    else:
        HARMS[harm](saves / path)
        assert saves.json("backup")["damaged"]
        (saves / path).write_bytes(content)
    return good


def assert_left_alone(saves, good, *options):
    before = saves.tree()
    for more in (["--dry-run"], []):
        said = saves.run("restore", "latest", *options, *more, exit_code=3).stderr
        assert f"snapshot {good} has it sound" in said
        assert "no file differs" not in said and "Restored" not in said
    assert saves.tree() == before


@pytest.fixture
def valley(tmp_path):
    return Saves(write_valley(tmp_path / "valley"), tmp_path / "store")


@pytest.fixture
def island(tmp_path):
    return Saves(bedrock.write_world(tmp_path / "island"), tmp_path / "store")


@pytest.mark.parametrize("options", [BOX, ["--world", "valley"]])
@pytest.mark.parametrize(
    ("folder", "harm"),
    [
        *(("region", harm) for harm in ("unread", "zeroed", "emptied", "blank")),
        *((folder, harm) for folder in ("entities", "poi") for harm in ("unread", "cut")),
    ],
)
def test_a_region_is_not_rolled_back_to_a_gap(valley, options, folder, harm):
    good = backup_with_gap(valley, f"{folder}/r.0.0.mca", harm)

    assert_left_alone(valley, good, *options)


@pytest.mark.parametrize("options", [BOX, ["--world", "valley"]])
def test_terrain_that_was_gone_altogether_is_not_deleted_again(valley, tmp_path, options):
    good = valley.backup()
    (valley / "region").rename(tmp_path / "away")
    valley.backup()
    (tmp_path / "away").rename(valley / "region")

    assert_left_alone(valley, good, *options)


@pytest.mark.parametrize("options", [BOX, ["--world", "valley"]])
@pytest.mark.parametrize("harm", ["unread", "gone", "cut"])
def test_a_large_chunk_stays_with_its_region(valley, options, harm):
    def save(seed):
        noise = Array(BYTE_ARRAY, random.Random(seed).randbytes(1_100_000))
        write_regions(valley / "region", {(-1, 0): terrain(V1_21, -1, 0, {}, noise=noise)})

    save(1)
    good = backup_with_gap(valley, "region/c.-1.0.mcc", harm)
    save(2)

    assert_left_alone(valley, good, *(["--box", "-1,0,-1,0"] if options == BOX else options))


def test_a_box_still_gets_what_the_snapshot_has_sound(valley):
    stored, good = stored_chunks(valley / "region"), valley.backup()
    damage_chunk(valley / "region", 2, 0)
    valley.backup()
    write_regions(valley / "region", {(x, 0): terrain(V1_21, x, 0, {}) for x in (-1, 0, 2)})

    assert valley.json("restore", "latest", "--box", "-1,0,-1,0")["warnings"] == []
    assert good in valley.run("restore", "latest", "--box", "0,0,0,0").stderr
    assert good in valley.run("restore", "latest", "--box", "32,0,32,0", exit_code=3).stderr

    now = stored_chunks(valley / "region")
    assert [now[x, 0] == stored[x, 0] for x in (-1, 0, 2)] == [True, True, False]


def test_a_box_keeps_todays_entities_where_those_of_the_snapshot_were_not_read(valley):
    stored = stored_chunks(valley / "region")
    backup_with_gap(valley, "entities/r.0.0.mca", "unread")
    write_regions(valley / "region", {(0, 0): terrain(V1_21, 0, 0, {})})
    write_regions(valley / "entities", {(0, 0): entity_chunk(0, 0, [])})

    assert valley.json("restore", "latest", *BOX, exit_code=3)["replaced"] == ["region/r.0.0.mca"]
    assert stored_chunks(valley / "region") == stored


def test_a_gap_in_a_first_backup_names_a_later_snapshot_or_none(valley):
    first = backup_without(valley, "/region/r.0.0.mca")

    assert "no snapshot has it sound" in valley.run("restore", first, *BOX, exit_code=3).stderr
    good = valley.backup()
    assert f"snapshot {good} has it" in valley.run("restore", first, *BOX, exit_code=3).stderr


@pytest.mark.parametrize("options", [BOX, ["--world", "valley"]])
def test_a_copy_that_may_be_torn_is_restored_with_a_warning(valley, options):
    good, _ = valley.backup(), valley.backup()
    store = Store(valley.store)
    with store.locked():
        last = store.snapshots[-1]
        store.put(last._replace(unstable=("region/r.0.0.mca",)), store.entries(last))

    (warning,) = valley.json("restore", "latest", *options)["warnings"]

    assert "may be torn" in warning and good in warning


@pytest.mark.parametrize("options", [BOX, ["--world", "Island"], ["--character", "local"]])
@pytest.mark.parametrize(("pattern", "harm"), [("*.log", "unread"), ("*.ldb", "unread"), ("*.ldb", "gone")])
def test_a_bedrock_database_with_a_gap_is_not_used(island, options, pattern, harm):
    good = backup_with_gap(island, f"db/{only(island.folder, pattern).name}", harm)
    put(island.folder, b"~local_player", bedrock.player(1.5, 1))

    assert_left_alone(island, good, *options)


@pytest.mark.parametrize("harm", ["unread", "zeroed", "cut"])
@pytest.mark.parametrize("area", [[], ["--rect", BASE]])
@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_planet_in_a_gap_is_known_by_its_name(saves, harm, area, is_deleted):
    write_home(saves / PLANET)
    good = backup_with_gap(saves, PLANET, harm)
    change("replace", saves / PLANET, "--rect", "0,0,30,30", "--set", "foreground_material=22")
    if is_deleted:
        (saves / PLANET).unlink()

    if is_deleted and harm != "unread" and not area:
        assert good in saves.run("restore", "latest", "--world", "Planet 1").stderr
    else:
        assert_left_alone(saves, good, "--world", "Planet 1", *area)


@pytest.mark.parametrize("area", [[], ["--rect", "0,0,8,8"]])
@pytest.mark.parametrize("harm", ["unread", "zeroed", "gone"])
def test_a_ship_does_not_give_way_to_a_gap(saves, harm, area):
    write_ship(saves / HERO_SHIP)
    good = backup_with_gap(saves, HERO_SHIP, harm)

    assert_left_alone(saves, good, "--character", "Hero", *area)


@pytest.mark.parametrize("harm", ["unread", "cut"])
def test_the_rest_of_a_character_comes_back(saves, harm):
    good, ship = backup_with_gap(saves, HERO, harm), (saves / HERO_SHIP).read_bytes()
    write(saves.folder, {HERO_SHIP: b"wrecked"})

    said = saves.run("restore", "latest", "--character", "Hero", exit_code=3).stderr

    assert "Restored the rest of Hero" in said and good in said
    assert (saves / HERO_SHIP).read_bytes() == ship
    assert saves.json("restore", good, "--character", "Hero")["replaced"] == []


def test_unchecked_takes_the_damaged_copy(saves):
    good = backup_with_gap(saves, HERO, "cut")

    result = saves.json("restore", "latest", "--character", "Hero", "--unchecked")

    assert result["replaced"] == [HERO] and good in result["warnings"][0]


def test_a_gap_elsewhere_changes_no_answer(saves):
    backup_with_gap(saves, PLANET, "unread")

    assert saves.json("restore", "latest", "--character", "Hero")["warnings"] == []
    assert "no world is called" in saves.run("restore", "latest", "--world", "Nowhere", exit_code=1).stderr


def test_a_starbound_servers_rollback_names_its_settings(saves):
    write(saves.folder, {"starbound_server.config": b"{}"})
    saves.backup()
    write(saves.folder, {"starbound_server.config": b'{"bannedIPs": ["x"]}'})

    changed, advice = saves.json("restore", "latest", "--dry-run")["warnings"]

    assert changed.endswith("replaces starbound_server.config") and "universe" in advice
