"""What the game's loaders demand of each record, as check, edits and builds meet it."""

import json
import shutil

import pytest

from sbtool.core import limits
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from tests.documents.helpers import get
from tests.games.starbound.rules.characters import LINK, character, quest
from tests.games.starbound.rules.worlds import findings, ground, item_drop, metadata, world_of
from tests.samples.starbound import EXAMPLES, client_context, entity, item, write_player, write_settings
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json

SLOT = "inventory.itemBags.mainBag[5]"
QUEST = "quests.quests.intro.content"
TEMPLATE = "metadata.content.worldTemplate"
CHEST, DROP = "entities.0,0[0].content", "entities.0,0[1].content"
DELETE = object()


@pytest.fixture
def saves(tmp_path):
    write_player(tmp_path / "hero.player", character() | {"quests": {"quests": {"intro": quest()}}})
    layers = [{"yStart": 0, "boundaries": [], "cells": [{"blockBiomeIndex": 2}]}]
    content = metadata(worldParameters={"weatherPool": []})
    content["worldTemplate"]["regionData"]["layers"] = layers
    things = [entity("chest", 3, 4, items=[item("rope"), None]), item_drop(5.0, 4.0)]
    world_of(tmp_path / "a.world", ground(0, 0, things), content=content)
    shutil.copy(EXAMPLES / "garden.world", tmp_path)
    write_settings(tmp_path / "universe.dat")
    (tmp_path / "a.clientcontext").write_bytes(sbvj.encode(client_context()))
    (tmp_path / "player").mkdir()
    (tmp_path / "player/metadata").write_text('{"order": []}')
    return tmp_path


def edit(file, path, value, *flags, **options):
    if value is DELETE:
        return sbtool("delete", file, path, *flags, **options)
    return sbtool("set", file, "--retype", "--create", *flags, "--", path, json.dumps(value), **options)


REJECTED = [
    (
        "hero.player",
        "modeType",
        "normal",
        "must be casual, survival or hardcore; the game hides the character",
    ),
    ("hero.player", "codexes", DELETE, "it is missing"),
    ("hero.player", "log.introComplete", 1, "must be true or false"),
    ("hero.player", "identity.color", None, "must be a colour"),
    ("hero.player", SLOT, "diamond", 'must be {"id": "Item", "version": 8, "content": {"name": NAME'),
    ("hero.player", f"{SLOT}.id", "ITEM", 'must be "Item"'),
    ("hero.player", f"{SLOT}.content.count", 0, "the game removes the item"),
    ("hero.player", f"{SLOT}.content.parameters.rarity", "epic", "perfectlygenericitem"),
    ("hero.player", "techs.equippedTechs.Feet", "dash", "the key must be Head, Body or Legs"),
    ("hero.player", "inventory.customBar[0][0][0].location", 40, "which mainBag lacks; the game crashes"),
    ("hero.player", "inventory.customBar[0][0][0].type", "MAINBAG", "there is no such bag"),
    ("hero.player", "statusController.persistentEffectCategories.a", [{"stat": "b"}], "needs one of amount"),
    ("hero.player", f"{QUEST}.arcPos", 1, "an arc of 1 quest; the game crashes"),
    ("hero.player", f"{QUEST}.worldId", "CelestialWorld:1:2", "must be Nowhere, CelestialWorld"),
    ("hero.player", f"{QUEST}.parameters.a", {"type": "itemTag"}, "a.tag: it is missing"),
    ("a.world", f"{TEMPLATE}.worldParameters.weatherPool", ["rain"], "the game generates a planet anew"),
    ("a.world", f"{TEMPLATE}.worldParameters.type", "AsteroidsWorldParameters", "asteroidTopLevel"),
    ("a.world", f"{TEMPLATE}.regionData.layers[0].cells[0].terrainSelectorIndex", 1, "generates new ground"),
    ("a.world", f"{TEMPLATE}.regionData.layers[0].cells[0].blockBiomeIndex", 3, "from 0 to 2"),
    ("a.world", "metadata.content.playerStart", [1.0, "x"], 'it holds "x"'),
    ("a.world", f"{CHEST}.items", DELETE, "so the game deletes it"),
    ("a.world", f"{CHEST}.items[1]", {"name": "rope"}, "items[1] (chest)"),
    ("a.world", f"{DROP}.item", None, "the game crashes"),
    ("universe.dat", "uuid", "abc", "must be 32 hex digits; the game discards the file"),
    ("a.clientcontext", "reviveWarp.target", 7, "an x with a decimal point"),
    ("player/metadata", "order", "x", "uses defaults"),
]


@pytest.mark.parametrize(("name", "path", "value", "words"), REJECTED)
def test_what_the_game_rejects_is_refused_and_is_a_fault_once_written(saves, name, path, value, words):
    before = (saves / name).read_bytes()

    assert words in edit(saves / name, path, value, exit_code=2).stderr
    assert (saves / name).read_bytes() == before
    edit(saves / name, path, value, "--unchecked")
    assert words in sbtool("check", saves / name, exit_code=1).stdout


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("hero.player", "modeType", "HardCore"),
        ("hero.player", "codexes", None),
        ("hero.player", "quests", DELETE),
        ("hero.player", "log.deathCount", -1.5),
        ("hero.player", "identity.color", "Red"),
        ("hero.player", "madeUp", [1]),
        ("hero.player", "inventory.customBar[0][0]", [LINK]),
        ("hero.player", SLOT, {"id": "Item", "version": 8, "content": ["rope", 2]}),
        ("hero.player", SLOT, {"id": "Item", "version": 7, "content": {"called": "rope"}}),
        ("hero.player", f"{QUEST}.worldId", "InstanceWorld:outpost:-:2.5"),
        ("a.world", f"{TEMPLATE}.worldParameters.weatherPool", [[1, "rain"]]),
        ("a.world", f"{TEMPLATE}.regionData", DELETE),
        ("a.world", f"{CHEST}.orientationIndex", None),
        ("a.clientcontext", "reviveWarp.target", 7.0),
    ],
)
def test_what_the_game_loads_is_written(saves, name, path, value):
    edit(saves / name, path, value)

    assert findings(saves / name) == []


def test_the_example_planet_is_of_the_versions_that_the_rules_hold(saves):
    garden = saves / "garden.world"
    needed = {
        "PlantEntity": "pieces",
        "NpcEntity": "armor",
        "MonsterEntity": "dropPool",
        "ObjectEntity": "name",
    }

    assert findings(garden) == []
    for kind, key in needed.items():
        edit(garden, f'entities.*[{{id:"{kind}"}}].content.{key}', DELETE, exit_code=2)


def test_a_null_identity_loads_and_is_warned_of(saves):
    assert "loses its name" in sbtool("set", saves / "hero.player", "identity", "null").stderr


def test_an_older_character_is_left_to_the_upgrade_scripts(tmp_path):
    hero = tmp_path / "hero.player"
    hero.write_bytes(sbvj.encode(Record("PlayerEntity", 30, character())))

    sbtool("delete", hero, "genericProperties")

    assert findings(hero) == []


def test_openstarbound_does_without_what_it_relaxes(tmp_path):
    content = character(customBar=[[[LINK | {"location": 40}, None]] * 6] * 2)
    del content["inventory"]["headSlot"]
    hero = tmp_path / "hero.player"

    assert [each["severity"] for each in findings(write_player(hero, content))] == ["fault"] * 13
    hero.write_bytes(sbvj.encode(Record("PlayerEntity", 31, content, sub_versions={})))
    assert {each["severity"] for each in findings(hero)} == {"note"}
    sbtool("set", hero, "modeType", "normal", exit_code=2)


def test_an_old_fault_is_no_obstacle_but_is_not_traded_for_another(saves):
    hero = saves / "hero.player"
    edit(hero, "modeType", "normal", "--unchecked")
    edit(hero, "log", DELETE, "--unchecked")

    sbtool("set", hero, "identity.name", "Wren")
    sbtool("set", hero, "log.deathCount", 1, "--create")
    sbtool("set", hero, "modeType", "hard", exit_code=2)
    sbtool("set", hero, "modeType", "casual")


@pytest.mark.parametrize(
    ("name", "path", "text", "stored"),
    [
        ("hero.player", SLOT, "diamond", item("diamond")),
        ("hero.player", "inventory.chestSlot", '{"name": "vest"}', item("vest")),
        ("hero.player", SLOT, '{"name": "diamond", "count": 5}', item("diamond", 5)),
        ("hero.player", SLOT, '["diamond", 5]', item("diamond", 5)),
        ("hero.player", f"{QUEST}.rewards", '["rope"]', [item("rope")]),
        ("hero.player", "blueprints.knownBlueprints", '["rope"]', ["rope"]),
        ("a.world", f"{CHEST}.items[1]", "diamond", item("diamond")),
        ("a.world", f"{CHEST}.items", '[null, "torch"]', [None, item("torch")]),
        ("a.world", f"{DROP}.item", "diamond", item("diamond")),
    ],
)
def test_an_item_is_wrapped_where_the_game_keeps_items(saves, name, path, text, stored):
    result = sbtool("set", saves / name, path, text)

    assert get(saves / name, path) == stored
    assert ("Wrapped" in result.stderr) == ("blueprints" not in path)


def test_patches_and_appending_wrap_items_too(saves):
    hero = saves / "hero.player"
    patch = [
        {"op": "replace", "path": "/inventory/itemBags/mainBag/5", "value": "diamond"},
        {
            "op": "add",
            "path": "/quests/quests/intro/content/rewards/-",
            "value": {"name": "rope", "count": 2},
        },
    ]

    sbtool("set", hero, "--patch", "-", stdin=json.dumps(patch))
    sbtool("set", hero, f"{QUEST}.rewards", "torch", "--append")

    assert get(hero, SLOT) == item("diamond")
    assert get(hero, f"{QUEST}.rewards") == [item("rope", 2), item("torch")]


def test_a_slot_that_holds_a_bare_name_is_mended_by_setting_it(saves):
    edit(saves / "hero.player", SLOT, "diamond", "--unchecked")

    sbtool("set", saves / "hero.player", SLOT, "diamond")

    assert get(saves / "hero.player", SLOT) == item("diamond")


def test_an_older_character_gets_an_item_as_old_as_its_others(tmp_path):
    hero, old = tmp_path / "hero.player", {"version": 7}
    hero.write_bytes(
        sbvj.encode(Record("PlayerEntity", 24, {"inventory": {"mainBag": [item("a") | old, None]}}))
    )

    sbtool("set", hero, "inventory.mainBag[1]", "diamond")

    assert get(hero, "inventory.mainBag[1]") == item("diamond") | old


def test_a_build_is_refused_unless_an_earlier_release_made_the_dump(saves):
    dump = sbtool_json("world", "dump", saves / "a.world")
    dump["metadata"]["content"]["worldTemplate"]["worldParameters"]["weatherPool"] = "rain"
    build = ("world", "build", "-", "-o", saves / "out.world")

    assert "weatherPool" in sbtool(*build, stdin=json.dumps(dump), exit_code=2).stderr
    del dump["strict"]
    assert "weatherPool" in sbtool(*build, stdin=json.dumps(dump)).stderr


def test_a_world_that_is_a_mere_container_builds_with_a_warning(saves):
    dump = sbtool_json("world", "dump", saves / "garden.world")
    dump["metadata"]["content"] = {"playerStart": [5.0, 5.0]}

    built = sbtool("world", "build", "-", "-o", saves / "out.world", stdin=json.dumps(dump))

    assert "the world does not open" in built.stderr


def test_encode_refuses_a_fault_that_the_original_lacks_and_else_warns(saves):
    record = sbtool_json("sbvj", "decode", saves / "hero.player")
    record["content"]["modeType"] = "normal"
    encode = ("sbvj", "encode", "-", "-o")

    sbtool(*encode, saves / "hero.player", "--force", stdin=json.dumps(record), exit_code=2)
    assert "hides the character" in sbtool(*encode, saves / "new.player", stdin=json.dumps(record)).stderr


def test_other_json_with_an_order_is_not_judged(tmp_path):
    (tmp_path / "shop.json").write_text('{"order": "x"}')

    assert findings(tmp_path / "shop.json") == []


@needs_corpus
@pytest.mark.parametrize("name", ["v14-chinese.player", "v14-modded.player", "v14-chinese-names.world"])
def test_real_saves_keep_the_rules(name):
    sbtool("check", CORPUS / "starbound" / name)


def test_selectors_may_be_nested_as_deep_as_a_file_can_be(saves):
    config = {"type": "constant", "value": "x"}
    for _ in range(limits.max_depth() - 12):
        config = {"type": "cache", "source": config}
    parameters = dict.fromkeys(("worldWidth", "baseHeight", "seed", "commonality"), 1)
    content = metadata()
    selector = {"type": "cache", "config": config, "parameters": parameters}
    content["worldTemplate"]["regionData"]["terrainSelectors"] = [selector]
    world = world_of(saves / "deep.world", content=content)

    assert "must be a number" in sbtool("check", world, exit_code=1).stdout
    sbtool("repair", world, "-o", saves / "out.world", exit_code=1)
