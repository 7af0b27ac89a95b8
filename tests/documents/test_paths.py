import json
from pathlib import Path

import pytest

from tests.documents.helpers import get, nbt_file, small_world, typed
from tests.support import sbtool, sbtool_json

BIOMES = {
    "biomes": {
        "forest": {"spawnTypes": ["poptop", "gleap", "poptop"], "size": 3, "wet": True},
        "desert": {"spawnTypes": ["gleap"], "size": 10.5, "wet": False, "cave": {"size": 1, "wet": None}},
    },
    "odd": {"*": 1, "b": 2, "a<b": 3},
    "numbers": [5, 1, 9007199254740993, "7"],
}


@pytest.fixture
def biomes():
    Path("biomes.json").write_text(json.dumps(BIOMES), "utf-8")
    return "biomes.json"


def values(file, path):
    return [row["value"] for row in sbtool_json("get", file, path, "--all")]


@pytest.mark.parametrize(
    ("path", "found"),
    [
        ("biomes.*.size", [3, 10.5]),
        ("odd.*", [1]),
        ("odd.a<b", [3]),
        ("numbers[*]", BIOMES["numbers"]),
        ("..size", [3, 10.5, 1]),
        ("biomes.desert..size", [10.5, 1]),
        ("..*..size", [3, 10.5, 1]),
        ("..{size:1}.wet", [None]),
        ('..spawnTypes["gleap"]', ["gleap", "gleap"]),
        ("..['poptop']", ["poptop", "poptop"]),
        ("biomes[?size<10].size", [3]),
        ("biomes[? size >= 3.0 ].size", [3, 10.5]),
        ("biomes[?size==3b].size", [3]),
        ("biomes[?size!=3].size", [10.5]),
        ("biomes[?cave.size!=3].size", [10.5]),
        ("biomes[?cave].size", [10.5]),
        ("biomes[?wet==false].size", [10.5]),
        ("..[?wet==null].size", [1]),
        ("biomes[?spawnTypes[]==poptop].size", [3]),
        ('biomes[?spawnTypes==["gleap"]].size', [10.5]),
        ("numbers[?@>9007199254740992]", [9007199254740993]),
        ("numbers[?<=5]", [5, 1]),
        ('numbers[?.>"6"]', ["7"]),
        ("odd[?@>1]", [2, 3]),
    ],
)
def test_wildcards_and_comparisons(biomes, path, found):
    assert values(biomes, path) == found


def test_numbers_compare_by_value_whatever_their_type():
    file = nbt_file("n.nbt", '{a: [{n: 1b}, {n: 1L}, {n: 1.0f}, {n: 0.1f}, {n: "1"}, {n: "mod:x"}]}')

    assert len(values(file, "a[?n==1]")) == 3
    assert values(file, "a[?n<=0.1].n") == [0.1]
    assert values(file, "a[?n==true].n") == [1]
    assert values(file, "a[?n==mod:x].n") == ["mod:x"]


def test_any_depth_goes_through_parts_and_mixed_lists():
    assert values(small_world(), '..[{content:{name:"diamond"}}].content.count') == [2]
    file = nbt_file("mixed.nbt", '{a: ["x", {id: "y"}, ["x"]]}')

    sbtool("delete", file, '..["x"]')

    assert get(file, "a[0].id") == "y"
    assert get(file, "a[1]") == []


def test_one_name_leaves_every_list(biomes):
    sbtool("delete", biomes, 'biomes.*.spawnTypes["poptop"]')

    assert values(biomes, "..spawnTypes") == [["gleap"], ["gleap"]]


def test_one_name_is_replaced_in_every_palette():
    file = nbt_file("p.nbt", '{s: [{biomes: {palette: ["a", "b"]}}, {biomes: {palette: ["b"]}}], name: "b"}')

    sbtool("set", file, '..biomes.palette["b"]', "c")

    assert (values(file, "..palette"), get(file, "name")) == ([["a", "c"], ["c"]], "b")


def test_each_match_keeps_its_own_type():
    file = nbt_file("t.nbt", "{a: {n: 1b}, b: {n: 2L}}")

    sbtool("set", file, "*.n", "5")

    assert typed(file, "{}") == "{a:{n:5b},b:{n:5L}}"


def test_a_key_is_created_in_every_member_but_not_at_every_depth(biomes):
    sbtool("set", biomes, "biomes.*.new", "1", "..wet", "true", "--create")

    assert (values(biomes, "..new"), values(biomes, "..wet")) == ([1, 1], [True] * 3)


def test_a_key_named_star_can_be_created(biomes):
    sbtool("set", biomes, "biomes.forest.*", "1", "--create")

    assert get(biomes, "biomes.forest") == {**BIOMES["biomes"]["forest"], "*": 1}


def test_lists_inside_one_another_both_grow():
    Path("nested.json").write_text('{"a": [{"a": []}]}', "utf-8")

    sbtool("set", "nested.json", "..a", "1", "--append")

    assert get("nested.json", "a") == [{"a": [1]}, 1]


@pytest.mark.parametrize(
    ("file", "path", "message"),
    [
        ("hero.player", "..nothing", "no key nothing anywhere below the root"),
        ("hero.player", "inventory..[{id:1}]", "nothing below inventory matches the pattern"),
        ("hero.player", "log{playTime:36600}", "36600 is not 36600.0"),
        ("hero.player", 'identity["name"]', '."NAME" for one'),
        ("level.dat", "Data.Player.Inventory[{Slot:1}]", "1 is not 1b"),
        ("level.dat", "Data.Player.Inventory[?slot>0]", "the nearest key is Slot"),
        ("r.0.0.mca", "chunks[?xPos<-5]", "nothing in chunks matches [?xPos<-5]"),
        ("r.0.0.mca", "chunks[0]", "its parts have names, as in chunks.0,0;"),
        ("r.0.0.mca", "0,0", "did you mean chunks.0,0?"),
        ("universe.chunks", "chunks.-2,-1", "no key -2,-1\nhint: the nearest key is chunks.2,-1"),
    ],
)
def test_a_miss_is_explained_from_the_file_at_hand(file, path, message):
    assert message in sbtool("get", file, path, exit_code=1).stderr


@pytest.mark.parametrize("path", ["inventory.itemBags.mainBag[{version:99}]", "a.]"])
def test_hints_speak_of_no_other_game(path):
    hint = sbtool("get", "hero.player", path, exit_code=None).stderr

    assert "sbtool:" in hint
    assert "1b" not in hint
    assert "Data.Player" not in hint


@pytest.mark.parametrize(
    "path", ["..", "a..", "a...b", "a[?]", "a[?b=1]", "a[?b<]", "a[?b<c]", "a[?b<1", 'a["b"', "[?" * 999]
)
def test_a_malformed_form_names_its_column(path):
    assert "column" in sbtool("get", "hero.player", path, exit_code=2).stderr


def test_a_miss_after_a_wildcard_counts_the_places_and_offers_a_text_from_any():
    Path("biomes.json").write_text('[{"kinds": ["gleap", "snaunt"]}, {"kinds": ["poptop"]}]', "utf-8")

    several = sbtool("get", "biomes.json", '..kinds["poptpo"]', exit_code=1).stderr
    one = sbtool("get", "biomes.json", '[0].kinds["poptpo"]', exit_code=1).stderr

    assert several.endswith("the path also fails in 1 other place\nhint: the nearest is poptop\n")
    assert one.endswith('nothing in [0].kinds matches ["poptpo"]\n')
