"""Repair, where what it puts together would break a rule of the game."""

import pytest

from tests.games.starbound.rules.worlds import entities_of, findings, ground, metadata, npc, world_of
from tests.samples.starbound import entity, read_pairs, write_pairs
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json

AIR, HULL = 65535, 65533


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.world"


def spoiled(path, key):
    return write_pairs(path, read_pairs(path) | {bytes.fromhex(key): b"x\x9c spoiled"})


def with_donor(tmp_path, world, donor):
    """The warnings of a repair of `world`, less its metadata."""
    pairs = {key: value for key, value in read_pairs(world).items() if key[0]}
    arguments = write_pairs(tmp_path / "bare.world", pairs), "--donor", donor, "-o", tmp_path / "out.world"
    return " ".join(sbtool_json("repair", *arguments, "--force", "--json", exit_code=1)["warnings"])


@pytest.mark.parametrize(("then", "now"), [(0, 5), (5, 0)])
def test_one_who_walked_on_after_the_backup_is_kept_once(tmp_path, out, then, now):
    chest, x = entity("chest", 32 * then, 4), 32.0 * now + 3
    backup = world_of(tmp_path / "b", ground(then, 0, [chest, npc(32.0 * then + 3, 4.0)]), ground(now, 0))
    world = world_of(tmp_path / "a", ground(then, 0, [chest]), ground(now, 0, [npc(x, 4.0)]))

    result = sbtool("repair", spoiled(world, f"02000{then}0000"), "--from", backup, "-o", out, exit_code=1)

    assert entities_of(out) == {(32 * then, 4): (None, (then, 0)), (x, 4): ("crew", (now, 0))}
    assert '"crew"' in result.stdout and findings(out) == []


def test_another_object_with_the_id_loses_only_the_id(tmp_path, out):
    world = world_of(
        tmp_path / "a", ground(0, 0, [entity("chest", 3, 4, "home"), entity("chest", 9, 4, "home")])
    )

    sbtool("repair", world, "-o", out, exit_code=1)

    assert entities_of(out) == {(3, 4): (None, (0, 0)), (9, 4): ("home", (0, 0))}


def test_tiles_of_another_version_give_way_to_a_backup(tmp_path, out):
    backup = world_of(tmp_path / "b", ground(0, 0))

    sbtool("repair", world_of(tmp_path / "a", ground(0, 0, version=415)), "--from", backup, "-o", out)

    assert read_pairs(out) == read_pairs(backup)


def test_biomes_are_brought_into_the_range_of_the_donor(tmp_path, out):
    world = world_of(tmp_path / "a", ground(1, 0, block_biome=[1, 7] * 512), content=metadata(7))

    assert with_donor(tmp_path, world, world_of(tmp_path / "b", ground(1, 0))) == ""
    assert sbtool_json("get", out, "tiles.1,0.block_biome") == [1, 2] * 512
    assert findings(out) == []


def test_a_donor_of_another_size_is_warned_of_and_moves_nothing(tmp_path, out):
    world = world_of(tmp_path / "a", ground(0, 0), ground(9, 0, [entity("chest", 300, 4)]))

    assert "smaller size" in with_donor(tmp_path, world, world_of(tmp_path / "b", width=640))
    assert "larger size" in with_donor(tmp_path, world, world_of(tmp_path / "b", width=160))
    assert [region for _, region in entities_of(out).values()] == [(9, 0)]


def test_a_donor_of_another_ship_level_is_warned_of(tmp_path):
    def ship(name, level):
        hull = ground(1, 0, background_material=[HULL] * 100 * level + [AIR] * (1024 - 100 * level))
        properties = {"worldProperties": {"ship.level": level, "ship.fuel": 0}}
        return world_of(tmp_path / name, hull, content=metadata() | properties)

    assert with_donor(tmp_path, ship("a", 3), ship("b", 3)) == ""
    assert "ship level 5" in with_donor(tmp_path, ship("a", 3), ship("b", 5))


@pytest.mark.parametrize(("name", "words"), [("a.world", "but not dungeons"), ("a.shipworld", "stays empty")])
def test_a_lost_region_is_not_promised_back(tmp_path, out, name, words):
    world = spoiled(world_of(tmp_path / name, ground(0, 0), ground(1, 0)), "0100010000")

    assert words in sbtool("repair", world, "-o", out, exit_code=1).stderr


@needs_corpus
@pytest.mark.exhaustive
@pytest.mark.parametrize(("donor", "fits"), [("v10-planet.world", True), ("v14-chinese-names.world", False)])
def test_a_real_moon_is_sound_with_a_real_donor(tmp_path, out, donor, fits):
    folder = CORPUS / "starbound"

    warnings = with_donor(tmp_path, folder / "v14-2025-moon.world", folder / donor)

    assert (warnings == "") == fits
    sbtool("check", out)


def test_ship_levels_that_share_a_hull_are_told_by_their_fixed_objects(tmp_path):
    def ship(name, level, booster):
        plan = {"objects": [{"name": booster, "position": [35, 4], "residual": False}]}
        more = {"worldProperties": {"ship.level": level, "ship.fuel": 0}, "centralStructure": plan}
        hull = ground(1, 0, [entity(booster, 35, 4)], background_material=HULL)
        return world_of(tmp_path / name, hull, content=metadata() | more)

    assert with_donor(tmp_path, ship("a", 3, "flame"), ship("b", 3, "flame")) == ""
    assert "ship level 1" in with_donor(tmp_path, ship("a", 3, "flame"), ship("b", 1, "sparks"))
