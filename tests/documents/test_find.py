import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbtool.documents.find.needle import Needle
from tests.documents.helpers import damage, get, small_world
from tests.samples.starbound import player_content, write_player, write_universe
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json


def find(*arguments):
    """The rows, each of whose paths is shown to work in `get`."""
    rows = sbtool_json("find", *arguments, "--json")
    for row in rows[:25]:
        value = get(row["file"], row["path"])
        assert row["value"] in (value, None) or row["value"] in value
    return rows


def test_one_command_says_which_chest_on_which_planet_holds_the_diamonds():
    (starbound,) = find("diamond", "storage/universe")
    (minecraft,) = find("diamond", "survival", "--jobs", "2")

    chest = sbtool_json("world", "entities", "garden.world", "--unique-id", "home-chest", "--json")[0]
    assert (starbound["world"], starbound["holder"]) == ("Larch Hollow I", "woodenchest")
    assert starbound["position"] == [chest["x"], chest["y"]]
    assert (minecraft["holder"], minecraft["position"]) == ("minecraft:chest", [5, 64, 9])


@pytest.mark.parametrize(
    ("arguments", "paths"),
    [
        (["ore"], ["ore", "a.b[0]", "a.b[1]"]),
        (["ore", "--keys"], ["ore"]),
        (["ore", "--values", "--exact"], ["a.b[1]"]),
        (["-i", "GOLD"], ["a.b[0]", '"odd.\\u0009key"']),
        (["-E", "^gold|key$"], ["a.b[0]", '"odd.\\u0009key"']),
        (["42"], ["ore", "a.b[2]"]),
    ],
)
def test_keys_values_case_regex_and_numbers(arguments, paths):
    file = write_player(
        Path("a.player"), {"ore": 42, "a": {"b": ["goldore", "ore", 42.0, 420]}, "odd.\tkey": "Gold"}
    )

    assert [row["path"] for row in find(*arguments, file)] == paths


@pytest.mark.parametrize(
    ("pattern", "file"),
    [
        ("Larch", "universe.chunks"),
        ("paperlantern", "lantern.pak"),
        ("Nova", "ENTITY_SHIP_Scout.ent"),
        ("Nova", "home.smsec"),
        ("ATTACHED", "Scout"),
    ],
)
def test_every_format_is_searched(pattern, file):
    assert find(pattern, file)


def test_no_match_exits_1_and_a_bad_pattern_2():
    assert sbtool("find", "nothing like it", "survival", exit_code=1).stdout == ""
    assert "regular expression" in sbtool("find", "-E", "(", "survival", exit_code=2).stderr


def test_bytes_that_cannot_match_are_not_decoded_and_damage_hides_nothing_else():
    world = small_world()
    damage(world, "0200010000")

    assert len(find("diamond", world)) == 1
    result = sbtool("find", "-E", "diamond|broken", world, exit_code=3)
    assert "diamond" in result.stdout
    assert "key 0200010000" in result.stderr


@pytest.mark.filterwarnings("ignore::FutureWarning")
@settings(max_examples=600)
@given(st.text("ab.*?+|[]^$\\{}1,d", min_size=1, max_size=7), st.text("abAB1,{", max_size=6), st.booleans())
def test_the_quick_test_never_rules_out_a_match(pattern, text, ignore_case):
    try:
        matches = re.search(pattern, text, re.IGNORECASE if ignore_case else 0)
    except re.error:
        return

    assert not matches or Needle(pattern, is_regex=True, ignore_case=ignore_case).may_be_in(text.encode())


@needs_corpus
@pytest.mark.parametrize(
    ("pattern", "file"),
    [
        ("chest", "starbound/save13-planet.world"),
        ("minecraft:", "nbt/v1.12.2.r.0.-1.mca"),
        ("Lorem|a", "nbt/mutf8_alien_book.nbt"),
        ("SHIP", "starmade/tags"),
    ],
)
def test_paths_from_real_files_work_in_get(pattern, file):
    assert find("-E", pattern, CORPUS / file)


@pytest.mark.parametrize("options", [["Ember I - a"], ["-x", "Ember I - a"], ["-iE", "^ember i - .$"]])
def test_a_name_is_found_as_it_is_shown_without_its_colour_codes(tmp_path, options):
    (row,) = find(*options, write_universe(tmp_path / "universe.chunks"))

    assert (row["holder"], row["value"]) == ("Ember I - a", "Ember ^green;I^white; - a")


def test_a_planet_is_found_by_the_name_that_info_gives():
    name = sbtool_json("info", "garden.world", "--json")["name"]

    (row,) = find(name, "garden.world", "--exact")
    assert "^" in row["value"] and row["world"] == name


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("Sir Wren", "^red;X^blue;^reset; of Sir ^b;Oak"),
        ("Sir ", "^red;X^blue;Wren^reset; of X^b;Oak"),
        ("n of", "^red;Sir ^blue;WreX^reset; Sir ^b;Oak"),
        ("blue", "^red;Sir ^X;Wren^reset; of Sir ^b;Oak"),
    ],
)
def test_replacing_through_colour_codes_keeps_them(tmp_path, pattern, expected):
    player = write_player(tmp_path / "a.player", player_content("^red;Sir ^blue;Wren^reset; of Sir ^b;Oak"))

    sbtool("find", pattern, player, "--values", "--replace", "X")

    assert get(player, "identity.name") == expected


def test_the_codes_of_one_game_mean_nothing_in_other_files(tmp_path):
    (tmp_path / "a.json").write_text('{"sum": "x^2;y"}')

    sbtool("find", "xy", tmp_path / "a.json", exit_code=1)


def test_statistics_and_advancements_come_after_what_is_in_the_world(tmp_path):
    names = ["advancements/a.json", "stats/a.json", "world_nether/a.json"]
    for name in names:
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text('{"minecraft:diamond": 1}')

    rows = sbtool_json("find", "minecraft:diamond", tmp_path, "--json")

    assert [row["file"] for row in rows] == [str(tmp_path / name) for name in (names[2], *names[:2])]
