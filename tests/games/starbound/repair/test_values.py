"""Mending the values that the game's loaders reject, and nothing else."""

import copy
import json
import shutil

import pytest

from examples import blank_records as blank
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.repair.values import EarlierRecord, mend_record
from tests.documents.helpers import get
from tests.games.starbound.rules.characters import character
from tests.games.starbound.rules.worlds import findings, ground, item_drop, metadata, world_of
from tests.samples.saves import write_storage
from tests.samples.starbound import HERO_UUID, entity, item, player_content, write_player
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json

SLOT = "inventory.itemBags.mainBag[1]"
TEMPLATE = "metadata.content.worldTemplate"


def spoil(file, path, *value):
    if value:
        sbtool("set", file, "--retype", "--unchecked", "--", path, json.dumps(*value))
    else:
        sbtool("delete", file, path, "--unchecked")


def differences(old, new):
    paths = (row["path"] for row in sbtool_json("diff", old, new, "--json", exit_code=None))
    return [path for path in paths if not path.startswith("indexes")]


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def hero(tmp_path):
    return write_player(tmp_path / "hero.player", player_content() | {"codexes": {"diary": True}})


@pytest.fixture
def world(tmp_path):
    things = [
        entity("lamp", 2, 4),
        entity("chest", 3, 4, "home", items=[item("rope", 3)]),
        item_drop(5.0, 4.0),
    ]
    content = metadata(seed=7, worldParameters={"weatherPool": [{"weight": 1.0, "item": "rain"}]})
    return world_of(tmp_path / "a.world", ground(0, 0, things), ground(1, 0), content=content)


@pytest.mark.parametrize(
    "harm",
    [
        ("modeType", "normal"),
        ("codexes",),
        ("inventory",),
        ("inventory.itemBags.mainBag[2].content.count", "x"),
    ],
)
def test_an_earlier_copy_gives_the_broken_value_and_newer_play_stays(hero, out, harm):
    earlier = shutil.copy(hero, hero.with_name("earlier"))
    sbtool("set", hero, "log.deathCount", 9)
    sound = hero.read_bytes()
    spoil(hero, *harm)

    report = sbtool_json("repair", hero, "--from", earlier, "-o", out, "--json")

    assert out.read_bytes() == sound
    assert [(part["status"], part["key"]) for part in report["parts"]] == [("from_backup", harm[0])]


@pytest.mark.parametrize(
    ("harm", "mended"),
    [
        (("modeType", "normal"), "casual"),
        (("codexes",), {}),
        (("log.deathCount", "12"), 12),
        ((SLOT, "diamond"), item("diamond")),
        (("log.cinematics", ["a", 7, "b", None]), ["a", "b"]),
        (("team",), {"type": "friendly"}),
    ],
)
def test_without_a_copy_a_safe_default_is_used(hero, out, harm, mended):
    spoil(hero, *harm)

    sbtool("repair", hero, "-o", out, exit_code=int("cinematics" in harm[0]))

    assert get(out, harm[0]) == mended and findings(out) == []
    assert all(path.startswith(harm[0]) for path in differences(hero, out))


def test_what_has_no_safe_default_is_not_made_up(hero, out):
    spoil(hero, "identity")

    assert "no safe default" in sbtool("repair", hero, "-o", out, exit_code=3).stderr
    assert not out.exists()


def test_an_item_that_was_put_into_an_empty_slot_is_kept(hero, out):
    earlier = shutil.copy(hero, hero.with_name("earlier"))
    spoil(hero, SLOT, "diamond")

    sbtool("repair", hero, "--from", earlier, "-o", out)

    assert get(out, SLOT) == item("diamond")


def test_a_value_is_taken_from_the_same_item_wherever_it_was(hero, out):
    earlier = shutil.copy(hero, hero.with_name("earlier"))
    spoil(hero, "inventory.itemBags.mainBag", [item("diamond", "x"), item("rope", "x"), item("flashlight")])

    sbtool("repair", hero, "--from", earlier, "-o", out)

    assert get(out, "inventory.itemBags.mainBag") == [item("diamond", 3), item("rope"), item("flashlight")]


def test_another_character_gives_nothing(hero, out):
    other = write_player(hero.with_name("other"), player_content(uuid="f" * 32) | {"modeType": "hardcore"})
    spoil(hero, "modeType", "normal")

    assert "is no copy" in sbtool("repair", hero, "--from", other, "-o", out).stderr
    assert get(out, "modeType") == "casual"


def test_a_short_bag_is_padded_and_keeps_its_links(hero, out):
    spoil(write_player(hero, character()), "inventory.itemBags.mainBag", [])

    sbtool("repair", hero, "-o", out)

    assert get(out, "inventory.itemBags.mainBag") == [None] * 40
    assert get(out, "inventory.customBar") == get(hero, "inventory.customBar")


def test_a_folder_is_mended_from_the_backup_of_the_edit(tmp_path):
    storage = write_storage(tmp_path)
    hero = storage / f"player/{HERO_UUID}.player"
    sound = hero.read_bytes()
    spoil(hero, "modeType", "normal")
    (storage / "player/metadata").write_text(f'{{"order": [7, "{HERO_UUID}"]}}')

    sbtool("repair", storage, exit_code=1)

    assert hero.read_bytes() == sound
    assert get(storage / "player/metadata", "order") == [HERO_UUID]


@pytest.mark.parametrize(
    "harm",
    [
        (f"{TEMPLATE}.worldParameters.weatherPool", "rain"),
        (f"{TEMPLATE}.worldParameters.weatherPool", ["snow", "hail"]),
        (f"{TEMPLATE}.seed",),
        ("entities.0,0[1].content.items[0].content", [7]),
        ("entities.0,0[1].content.items[0].content.name",),
        ("entities.0,0[1].content.tilePosition", "x"),
        ("entities.0,0[1].content.uniqueId", 7),
        ("entities.0,0[2].content.item", None),
    ],
)
def test_a_world_gets_the_value_from_a_backup_and_keeps_the_rest(world, out, harm):
    earlier = shutil.copy(world, world.with_name("earlier"))
    sbtool("set", world, "metadata.content.spawningEnabled", "false", "entities.0,0[1].content.opened", 1)
    sound = shutil.copy(world, world.with_name("sound"))
    spoil(world, *harm)

    sbtool("repair", world, "--from", earlier, "-o", out)

    assert differences(sound, out) == [] and findings(out) == []


def test_a_world_without_a_backup_gets_defaults(world, out):
    spoil(world, f"{TEMPLATE}.worldParameters.weatherPool", "rain")
    spoil(world, "entities.0,0[1].content.items[0]", {"name": "rope", "count": 3})

    assert "weatherPool was set to an empty list" in sbtool("repair", world, "-o", out).stdout

    assert get(out, "entities.0,0[1].content.items") == [item("rope", 3)] and findings(out) == []


def test_an_entity_beyond_mending_stays_unless_it_crashes_the_game(world, out):
    spoil(world, "entities.0,0[0].content.name")
    sbtool("repair", world, "-o", out, exit_code=1)
    assert differences(world, out) == []

    spoil(world, "entities.0,0[2].content.item")
    sbtool("repair", world, "-o", out, "--force", exit_code=1)
    assert get(out, "entities.0,0") == get(world, "entities.0,0")[:2]


@pytest.mark.parametrize(
    ("path", "old", "spoilt", "meant"),
    [
        ("log.deathCount", 3, "900", 900),
        (SLOT, item("rope", 3), {"name": "rope", "count": 900}, item("rope", 900)),
        (SLOT, item("rope", 3), "x", item("rope", 3)),
    ],
)
def test_a_value_in_the_wrong_form_is_newer_than_a_copy_from_before_play(hero, out, path, old, spoilt, meant):
    spoil(hero, path, old)
    earlier = shutil.copy(hero, hero.with_name("earlier"))
    spoil(hero, path, spoilt)
    sbtool("repair", hero, "--from", earlier, "-o", out)
    assert get(out, path) == old

    spoil(hero, "log.playTime", 99999.0)
    sbtool("repair", hero, "--from", earlier, "-o", out, "--force")

    assert get(out, path) == meant


@pytest.fixture
def played(tmp_path):
    """A character in a save folder, whose only backup is from before it died nine times."""
    for part in ("player", "universe"):
        (tmp_path / "storage" / part).mkdir(parents=True)
    file = write_player(tmp_path / f"storage/player/{HERO_UUID}.player", player_content())
    shutil.copy(file, f"{file}.bak1")
    sbtool("set", file, "log.deathCount", 9, "log.playTime", 99999)
    return file


def repair_after(file, *harm):
    spoil(file, *harm)
    for backup in file.parent.glob("*.sbtool-bak"):
        backup.unlink()
    return sbtool("repair", file.parent.parent).stdout


@pytest.mark.parametrize("harm", [("uuid", "7" * 32), ("inventory.customBar", [])])
def test_one_wrong_value_does_not_bring_back_the_whole_old_character(played, harm):
    sound = played.read_bytes()

    shown = repair_after(played, *harm)

    assert played.read_bytes() == sound
    assert f"mended: {harm[0]} was taken from" in shown


def test_without_a_copy_the_files_name_tells_a_broken_uuid(played):
    sound = played.read_bytes()
    played.with_suffix(".player.bak1").unlink()

    assert "uuid was set to the file's name" in repair_after(played, "uuid", "abc")
    assert played.read_bytes() == sound


def test_another_character_in_its_place_does_not_get_its_uuid(played):
    spoil(played, "identity.name", "Nova")

    repair_after(played, "uuid", "7" * 32)

    assert played.read_bytes() == played.with_suffix(".player.bak1").read_bytes()


@needs_corpus
@pytest.mark.parametrize("name", ["biomes", "terrainSelectors"])
def test_a_shortened_list_of_a_planet_comes_back_without_its_old_spawn(tmp_path, out, name):
    earlier, sound = CORPUS / "starbound/v14-chinese-names.world", tmp_path / "sound.world"
    sbtool("set", earlier, "metadata.content.playerStart", "[5, 700]", "-o", sound)
    world = shutil.copy(sound, tmp_path / "a.world")
    spoil(world, f"{TEMPLATE}.regionData.{name}[0]")

    sbtool("repair", world, "--from", earlier, "-o", out)

    assert differences(sound, out) == []


def test_the_list_that_an_index_overshoots_is_taken_and_not_the_whole_record():
    layout = {
        "biomes": [{"baseName": "forest"}, {"baseName": "moon"}],
        "layers": [{"yStart": 0, "boundaries": [], "cells": [{"blockBiomeIndex": 2}]}],
    }
    old = Record("WorldMetadata", 26, blank.filled(blank.metadata(128, 96), metadata(regionData=layout)))
    played = copy.deepcopy(old.content) | {"playerStart": [1.0, 2.0]}
    spoilt = copy.deepcopy(played)
    spoilt["worldTemplate"]["regionData"]["biomes"].pop()

    mended = mend_record(old._replace(content=spoilt), [EarlierRecord("bak", old)])

    assert (mended.record.content, mended.left) == (played, [])
