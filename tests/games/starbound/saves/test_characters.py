import codecs
import json
import shutil

import pytest
import xxhash

from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.world.reader import World
from tests.samples.saves import NOVA_UUID
from tests.samples.starbound import HERO_UUID, read_pairs
from tests.saves.support import HERO, HERO_SHIP, NOVA, NOVA_SHIP, Saves, minecraft_world, write
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json


def content_of(path):
    return sbtool_json("sbvj", "decode", path)["content"]


def inflated(path):
    with Source.open(path) as source:
        world = World(BTree(source))
        return {pair.key: world.inflate(pair) for pair in world.tree.pairs()}


def test_a_clone_has_a_new_uuid_everywhere_and_the_original_is_untouched(saves):
    before = saves.tree(exact=True)

    uuid = saves.json("clone", "Hero", "--name", "Héro ^red;II")["uuid"]

    for path in (HERO, HERO_SHIP, f"universe/{HERO_UUID}.clientcontext"):
        dump = ["world", "dump", "--only", "metadata,entities"] if path == HERO_SHIP else ["dump"]
        expected = sbtool(*dump, saves / path).stdout.replace('"Hero"', '"Héro ^red;II"')
        copy = sbtool(*dump, saves / path.replace(HERO_UUID, uuid)).stdout
        assert copy == expected.replace(HERO_UUID, uuid) != expected
        assert saves.tree(exact=True)[path] == before[path]
    assert json.loads((saves / "player/metadata").read_bytes())["order"] == [HERO_UUID, uuid, NOVA_UUID]


def test_the_clones_ship_finds_its_entities_under_their_new_ids(saves):
    uuid = saves.json("clone", "Hero", "--name", "Two")["uuid"]

    ship = inflated(saves / f"player/{uuid}.shipworld")

    ids = [b"techstation", f"pet-of-{uuid}".encode()]
    assert {key for key in ship if key[0] == 3} == {b"\3" + xxhash.xxh32_digest(each) for each in ids}
    assert all(
        each in ship[b"\3" + xxhash.xxh32_digest(each)] and each in ship[b"\4\0\0\0\0"] for each in ids
    )
    assert not any(HERO_UUID.encode() in value for value in ship.values())


@pytest.mark.parametrize(
    "encode", [lambda text: codecs.BOM_UTF8 + text.encode(), lambda text: text.encode("utf-16")]
)
def test_the_menus_other_settings_are_kept(saves, encode):
    write(saves.folder, {"player/metadata": encode('// menu\r\n{"chatHistory": ["hi"]}')})

    uuid = saves.json("clone", "Hero", "--name", "Two")["uuid"]

    assert json.loads((saves / "player/metadata").read_bytes()) == {"chatHistory": ["hi"], "order": [uuid]}


def test_a_damaged_menu_is_left_as_it_is(saves):
    write(saves.folder, {"player/metadata": b'{"order": ['})

    assert "order of the menu is left" in saves.run("clone", "Hero", "--name", "Two").stderr
    assert (saves / "player/metadata").read_bytes() == b'{"order": ['


def test_a_character_without_a_ship_or_under_another_file_name_is_cloned(saves):
    (saves / HERO).rename(saves / "player/Hero.player")
    (saves / NOVA_SHIP).unlink()

    assert len(saves.json("clone", "Hero", "--name", "Two")["added"]) == 3
    assert len(saves.json("clone", "^orange;Nova", "--name", "Three")["added"]) == 2


@pytest.mark.parametrize(
    ("arguments", "exit_code"),
    [
        (["clone", "Nobody", "--name", "Two"], 1),
        (["clone", "Hero", "--name", " ^red;"], 2),
        (["clone", "Nova", "--name", "Two"], 3),
        (["swap-ships", "Hero", "Nova"], 3),
        (["swap-ships", "Hero", HERO_UUID], 2),
    ],
)
def test_a_wrong_request_or_a_damaged_ship_changes_nothing(saves, arguments, exit_code):
    write(saves.folder, {NOVA_SHIP: (saves / NOVA_SHIP).read_bytes()[:700]})
    before = saves.tree()

    saves.run(*arguments, exit_code=exit_code)

    assert saves.tree() == before


def test_only_starbound_has_characters_to_clone(tmp_path):
    saves = Saves(minecraft_world(tmp_path / "world", "Home"), tmp_path / "store")

    assert "this is for Starbound" in saves.run("clone", "Ada", "--name", "Two", exit_code=2).stderr


def test_the_upgrades_follow_the_hull(saves):
    before, hero, nova = saves.tree(), content_of(saves / HERO), content_of(saves / NOVA)

    saves.run("swap-ships", "Hero", "Nova")

    assert (saves.tree()[HERO_SHIP], saves.tree()[NOVA_SHIP]) == (before[NOVA_SHIP], before[HERO_SHIP])
    assert content_of(saves / HERO) == hero | {"shipUpgrades": nova["shipUpgrades"]}
    assert content_of(saves / NOVA) == nova | {"shipUpgrades": hero["shipUpgrades"]}
    saves.run("swap-ships", "Hero", "Nova")
    assert saves.tree() == before


def test_a_character_without_a_ship_cannot_swap(saves):
    (saves / NOVA_SHIP).unlink()

    assert "has no ship" in saves.run("swap-ships", "Hero", "Nova", exit_code=4).stderr


def add_real(saves, player, **others):
    uuid = sbtool_json("info", CORPUS / "starbound" / player, "--json")["uuid"]
    for extension, name in {"player": player, **others}.items():
        folder = "universe" if extension == "clientcontext" else "player"
        shutil.copyfile(CORPUS / "starbound" / name, saves / f"{folder}/{uuid}.{extension}")
    return uuid


@needs_corpus
@pytest.mark.parametrize("stem", ["save13", "v10"])
def test_a_real_character_is_cloned(saves, stem):
    old = add_real(
        saves, f"{stem}.player", shipworld=f"{stem}.shipworld", clientcontext=f"{stem}.clientcontext"
    )

    new = saves.json("clone", old, "--name", "Twin")["uuid"]

    ship, copy = (saves / f"player/{uuid}.shipworld" for uuid in (old, new))
    assert inflated(copy) == {
        key: value.replace(old.encode(), new.encode()) for key, value in inflated(ship).items()
    }
    tiles = [{key: value for key, value in read_pairs(path).items() if key[0] == 1} for path in (ship, copy)]
    assert tiles[0] == tiles[1]
    assert not any(old.encode() in content for path, content in saves.tree().items() if new in path)


@needs_corpus
def test_beta_characters_are_cloned_swapped_or_refused(saves):
    first = add_real(saves, "beta-2014.player", shipworld="sbbf02.shipworld")
    later = add_real(
        saves, "beta-2015.player", shipworld="sbbf03-world3.shipworld", metadata="beta-2015.metadata"
    )
    oldest = add_real(saves, "sbpfv1.player", shipworld="sbsf.shipworld")

    assert len(saves.json("clone", first, "--name", "A")["added"]) == 2
    assert len(saves.json("clone", later, "--name", "B")["added"]) == 3
    assert f"player/{later}.metadata" in saves.json("swap-ships", later, "Nova")["replaced"]
    saves.run("swap-ships", first, "Hero", exit_code=4)
    saves.run("clone", oldest, "--name", "C", exit_code=4)
    saves.run("export", oldest, "-o", saves.folder.parent / "old.zip")
