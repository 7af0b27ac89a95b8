import pytest

from tests.documents.helpers import damage, get, nbt_file, small_world
from tests.support import sbtool, sbtool_json


@pytest.mark.parametrize(
    ("file", "path", "value"),
    [
        ("hero.player", "inventory.itemBags.mainBag[-1].content.count", 3),
        ("hero.player", ".identity.name", "Hero"),
        ("hero.player", "quests.seed", -8412272446746742678),
        ("hero.player", 'inventory.itemBags.mainBag[{content:{name:"diamond"}}].version', 8),
        ("hero.player", "quests{seed:-8412272446746742678L}.seed", -8412272446746742678),
        ("garden.world", "metadata.content.protectedDungeonIds[]", [0, 65524]),
        ("garden.world", 'entities[][{content:{uniqueId:"home-chest"}}].content.name', "woodenchest"),
        ("universe.chunks", "chunks.2,-1.content.systemParameters[0][1].name", "Larch Hollow"),
        ("lantern.pak", 'files."/objects/lantern/lantern.object".lightColor[0]', 255),
        ("lantern.pak", "metadata.version", "1.0"),
        ("level.dat", "Data.Player.Inventory[{Slot:1b}].id", "minecraft:torch"),
        ("level.dat", "Data.Player.UUID[-1]", 4),
        ("r.0.0.mca", "chunks.0,0.block_entities[0].x", 5),
        ("ENTITY_SHIP_Scout.ent", "transformable.sPos", [2, 2, 2]),
        ("ENTITY_SHIP_Scout.ent", "#9", "ENTITY_PLAYERSTATE_Nova"),
        ("Scout.sment", "blocks.1", 1),
        ("Scout", "docks.ATTACHED_0.header.entity_type", 0),
    ],
)
def test_one_syntax_reaches_into_every_format(file, path, value):
    assert get(file, path) == value


def test_a_lone_string_is_bare_and_anything_else_is_json():
    assert sbtool("get", "hero.player", "identity.name").stdout == "Hero\n"
    assert sbtool("get", "hero.player", "log.playTime").stdout == "36600.0\n"
    assert sbtool_json("get", "hero.player", "identity.name", "--all") == [
        {"path": "identity.name", "value": "Hero"}
    ]


def test_quotes_reach_odd_names():
    file = nbt_file("odd.nbt", '{"ship.fuel": 1, "a b": {"-1": 2}}')

    assert (get(file, '"ship.fuel"'), get(file, "'a b'.-1")) == (1, 2)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("identity.Nam", "the nearest key is name"),
        ("species", "did you mean identity.species?"),
        ("content.identity.name", "did you mean identity?"),
        ("identity.zzz", "it has name, species, gender"),
        ("inventory.itemBags.mainBag[{id:1}]", "no item of inventory.itemBags.mainBag matches"),
        ("inventory.itemBags.mainBag[3]", "has 3 items"),
        ("uuid.x", "uuid has no keys"),
    ],
)
def test_a_miss_exits_1_and_says_what_is_there(path, message):
    result = sbtool("get", "hero.player", path, exit_code=1)

    assert message in result.stderr
    assert result.stdout == ""


def test_a_malformed_path_is_a_usage_error():
    assert "column 3" in sbtool("get", "hero.player", "a.]", exit_code=2).stderr


def test_only_what_the_path_needs_is_decoded():
    world = small_world()
    damage(world, "0200010000")

    assert get(world, "entities.0,0[0].content.name") == "chest"
    assert "key 0200010000" in sbtool("get", world, "entities.1,0", exit_code=3).stderr


def test_the_root_of_a_world_is_streamed_as_one_object():
    root = get(small_world(), "{}")

    assert (root["width"], list(root["entities"]), root["other_pairs"]) == (128, ["0,0", "1,0"], {})
    assert root["tiles"]["0,0"]["foreground_material"] == [1] * 1024
