"""Each rule of a character, as check, edits and sbvj encode meet it."""

import json

import pytest

from tests.games.starbound.rules.characters import character
from tests.games.starbound.rules.worlds import findings
from tests.samples.saves import write_storage
from tests.samples.starbound import HERO_UUID, item, player_content, write_player
from tests.support import sbtool, sbtool_json


@pytest.fixture
def hero(tmp_path):
    return write_player(tmp_path / "hero.player", character())


@pytest.mark.parametrize(
    ("content", "severity", "words"),
    [
        (
            character(itemBags=character()["inventory"]["itemBags"] | {"foodBag": [None] * 39}),
            "fault",
            "39 slots",
        ),
        (character(bag_size=20), "note", "without a mod"),
        (character(customBar=[[[None, None]] * 6, [[None, None]] * 5]), "fault", "groups differ"),
        (character(customBar=[[[None, None]] * 6]), "note", "smaller than"),
        (character(customBarGroup=2), "fault", "no group 2"),
        (character(selectedActionBar=6), "fault", "no slot 6"),
    ],
)
def test_check_and_encode_meet_each_rule(hero, content, severity, words):
    found = findings(write_player(hero, content))
    text = sbtool("sbvj", "decode", hero).stdout

    result = sbtool("sbvj", "encode", "-", "-o", "-", stdin=text, exit_code=2 if severity == "fault" else 0)

    assert {each["severity"] for each in found} == {severity}
    assert words in found[0]["problem"] and words in result.stderr
    sbtool("sbvj", "encode", "-", "-o", hero, "--force", stdin=text)
    sbtool("set", hero, "identity.name", "Wren")


@pytest.mark.parametrize(
    ("path", "left"),
    [
        ("itemBags.mainBag[0]", None),
        ("itemBags.foodBag[-1]", None),
        ("customBar[0][1][0]", None),
        ("customBar[0][1]", [None, None]),
        ("customBar[1]", [[None, None]] * 6),
        ("headSlot", None),
    ],
)
def test_deleting_a_slot_empties_it(hero, path, left):
    assert "Emptied" in sbtool("delete", hero, f"inventory.{path}").stderr
    assert sbtool_json("get", hero, f"inventory.{path}", "--json") == left
    assert findings(hero) == []


def test_a_patch_empties_a_slot_of_an_older_inventory(hero):
    write_player(hero, player_content() | {"inventory": {"mainBag": [item("torch"), item("rope")]}})

    sbtool("set", hero, "--patch", "-", stdin='[{"op": "remove", "path": "/inventory/mainBag/0"}]')

    assert sbtool_json("get", hero, "inventory.mainBag") == [None, item("rope")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("set", "inventory.itemBags.mainBag", json.dumps([None] * 119)), "slots"),
        (("set", "inventory.customBar", "[]"), "slots"),
        (("delete", "inventory.itemBags.foodBag"), "slots"),
        (("delete", "inventory"), "no character loads without it"),
    ],
)
def test_shortening_a_list_of_slots_in_another_way_is_refused(hero, arguments, cause):
    write_player(hero, character(bag_size=120))

    assert cause in sbtool(arguments[0], hero, *arguments[1:], exit_code=2).stderr
    sbtool(arguments[0], hero, *arguments[1:], "--unchecked")


def test_encode_compares_with_the_original_or_the_replaced_file(hero):
    record = sbtool_json("sbvj", "decode", write_player(hero, character(bag_size=120)))
    record["content"]["inventory"]["itemBags"]["mainBag"].pop()
    text = json.dumps(record)

    assert (
        "119 of its 120"
        in sbtool("sbvj", "encode", "-", "--like", hero, "-o", "-", stdin=text, exit_code=2).stderr
    )
    sbtool("sbvj", "encode", "-", "-o", hero, "--force", stdin=text, exit_code=2)
    sbtool("sbvj", "encode", "-", "-o", hero, "--force", "--unchecked", stdin=text)


def test_a_longer_bag_is_warned_of(hero):
    assert "from 40 to 41" in sbtool("set", hero, "inventory.itemBags.mainBag", "null", "--append").stderr


def test_in_a_player_folder_the_uuid_is_the_files_name(hero):
    folder = hero.parent / "player"
    folder.mkdir()
    named = write_player(folder / f"{HERO_UUID}.player", character())

    assert findings(hero) == findings(named) == findings(write_player(folder / "a.player.bak1")) == []
    assert "hides the character" in sbtool("check", write_player(folder / "a.player"), exit_code=1).stdout
    assert "hides the character" in sbtool("set", named, "uuid", "f" * 32, exit_code=2).stderr
    sbtool("set", hero, "uuid", "f" * 32)


def test_a_uuid_is_judged_by_the_name_that_the_result_gets(tmp_path):
    storage, uuid = write_storage(tmp_path), "a" * 32
    edit = ("set", storage / f"player/{HERO_UUID}.player", "uuid", uuid, "-o")

    assert "not the file's name" in sbtool(*edit, storage / "player/other.player", exit_code=2).stderr
    sbtool(*edit, storage / f"player/{uuid}.player")
    sbtool(*edit, tmp_path / "anywhere.player")
