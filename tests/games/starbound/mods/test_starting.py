"""Whether `mods check` says that the game starts."""

import json
import zipfile

import pytest

from tests.games.starbound.mods.test_sets import listed, problems
from tests.samples.assets import material, write_asset_pak, write_mod_folder
from tests.samples.modded import add
from tests.support import CORPUS, needs_corpus, sbtool

BROKEN = b'{"a": 1,}'
LAMP = {"/objects/lamp.object": {"objectName": "lamp", "animation": "/animations/lamp.animation"}}
ANIMATION = {"/animations/lamp.animation": {}}
PART = {"name": "head", "category": "bird", "type": "head"}


def effects(game, files, **metadata):
    write_mod_folder(game / "mods/new", files, **metadata)
    return [(one["kind"], one["effect"]) for one in problems(game)]


def inside(folder, files):
    return {f"/{folder}{path}": content for path, content in files.items()}


@pytest.mark.parametrize(
    ("names", "effect"),
    [
        (
            "a.particle a.behavior a.nodes a.functions a.damage a.effectsource a.monsterpart a.namesource",
            "stops",
        ),
        ("a.wormcave versioning.config objects/defaultParameters.config", "stops"),
        ("a.object a.projectile a.tenant a.dance a.event a.achievement a.recipe", "skipped"),
        ("a.animation a.frames a.config instance_worlds.config", "unreadable"),
    ],
)
def test_a_broken_file_stops_the_game_only_if_its_loader_gives_up(tmp_path, names, effect):
    mod = write_mod_folder(tmp_path / "mod", {f"/{name}": BROKEN for name in names.split()}, name="M")

    assert {one["asset"][1:]: one["effect"] for one in problems(mod)} == dict.fromkeys(names.split(), effect)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"/a.material": material(64999, "a"), "/a.matmod": {"modId": 65519, "modName": "a"}}, []),
        ({"/a.material": material(65000, "a")}, [("metadata", "stops")]),
        ({"/a.material": material(-1, "a")}, [("metadata", "stops")]),
        ({"/a.material": material("7", "a")}, [("metadata", "stops")]),
        ({"/a.matmod": {"modId": 65520, "modName": "a"}}, [("metadata", "stops")]),
        ({"/a.liquid": {"liquidId": 256, "name": "a"}}, [("metadata", "stops")]),
        ({"/a.liquid": {"liquidId": 1, "name": "a"}}, [("duplicate", "none")]),
        ({"/a.weather": {}}, [("metadata", "stops")]),
        ({"/a.object": {}}, [("metadata", "skipped")]),
        ({"/a.spawntypes": {"name": "a"}}, [("metadata", "stops")]),
        ({"/a.spawntypes": [{"name": "a"}, {}]}, [("metadata", "stops")]),
        ({"/a.treasurepools": []}, [("metadata", "stops")]),
        ({"/a.monsterpart": PART, "/b.monsterpart": PART}, [("duplicate", "stops")]),
        ({"/a.monsterpart": PART, "/b.monsterpart": PART | {"category": "fish"}}, []),
        ({"/a.terrain": {"name": "a"}, "/a.karstcave": {"name": "a"}}, [("duplicate", "stops")]),
        ({"/a.functions": {"f": []}, "/a.2functions": {"f": []}}, []),
        (LAMP | ANIMATION, []),
        (LAMP, [("missing", "stops")]),
        (LAMP | {"/animations/lamp.animation": BROKEN}, [("syntax", "stops")]),
        (LAMP | ANIMATION | {"/animations/lamp.animation.patch": BROKEN}, [("syntax", "stops")]),
        ({"/t/a.material": material(9, "a", renderTemplate="B.config:x"), "/t/b.config": {}}, []),
        (
            {"/t/a.material": material(9, "a", renderTemplate="b.config"), "/b.config": {}},
            [("missing", "stops")],
        ),
    ],
)
def test_names_ids_and_needed_files(game, files, expected):
    assert effects(game, files, name="New") == expected


def test_a_patch_that_spoils_an_id_is_blamed(game):
    write_mod_folder(
        game / "mods/new", {"/tiles/dirt.material.patch": [add("/materialId", 70000)]}, name="New"
    )

    assert [(one["mods"], one["problem"]) for one in problems(game, exit_code=1)] == [
        (["New"], "once it is patched, its materialId 70000 is outside 0 to 64999")
    ]


def test_a_needed_file_may_be_the_games_own(tmp_path):
    assert problems(write_mod_folder(tmp_path / "mod", LAMP, name="M"), exit_code=0) == []


@pytest.mark.parametrize(
    ("files", "effect"),
    [
        (inside("Lamps-1.0", LAMP | ANIMATION | {"/_metadata": {"name": "Lamps"}}), "stops"),
        (inside("Lamps-1.0/mods/lamps", LAMP | ANIMATION | {"/.metadata": {}}), "stops"),
        (inside("Lamps-1.0", LAMP | ANIMATION), "stops"),
        (inside("Lamps-1.0", {"/a.item": {"itemName": "a"}, "/_metadata": {}}), "unreadable"),
        (inside("Lamps-1.0", {"/player.config.patch": []}), "unreadable"),
    ],
)
def test_a_mod_that_lies_too_deep_is_one_fault(game, files, effect):
    assert effects(game, files) == [("nested", effect)]
    assert problems(game, exit_code=1)[0]["advice"].startswith("move Lamps-1.0")


def test_a_mod_that_lies_too_deep_is_found_without_the_games_assets_and_in_a_pak(tmp_path):
    files = inside("Lamps", LAMP | ANIMATION | {"/_metadata": {"name": "Lamps"}})
    write_mod_folder(tmp_path / "mods/download", files)

    for path in tmp_path / "mods", write_asset_pak(tmp_path / "a.pak", files):
        assert [(one["kind"], one["effect"]) for one in problems(path)] == [("nested", "stops")]


def test_a_mod_may_lack_metadata_or_hold_options_that_have_their_own(game):
    write_mod_folder(game / "mods/bare", {"/items/diamond.item.patch": [], "/items/other.item.patch": []})

    assert effects(game, {"/optional/_metadata": {"name": "Option"}}, name="New") == []


@pytest.mark.parametrize("metadata", [b'{"name": "New",}', b'{"name": "new", "priority": "5"}', b"[]"])
def test_a_mod_with_broken_metadata_is_not_listed_as_loaded(game, metadata):
    write_mod_folder(game / "mods/new", {"/_metadata": metadata})

    assert listed(game)[2:] == [("Tweaks", "loaded"), ("new", "unreadable")]
    assert "its metadata keeps the game from starting" in sbtool("mods", "list", game).stderr


@needs_corpus
def test_the_verdicts_of_the_real_server(tmp_path):
    with zipfile.ZipFile(CORPUS / "starts/base.zip") as archive:
        archive.extractall(tmp_path / "base")
    rows = list(map(json.loads, (CORPUS / "starts/starts.jsonl").read_text("utf-8").splitlines()))

    def starts(number, files):
        files = {name: text.encode() for name, text in files.items()}
        found = problems(tmp_path / "base", write_mod_folder(tmp_path / str(number), files))
        return all(one["effect"] != "stops" for one in found)

    found = {row["case"]: starts(number, row["files"]) for number, row in enumerate(rows)}
    assert found == {row["case"]: row["starts"] for row in rows}
