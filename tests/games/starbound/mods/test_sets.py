"""`mods list`, `mods check` and `mods names`."""

import json
import zipfile
from collections import Counter

import pytest

from sbtool.games.starbound.formats.assets.json_files import ITEM_EXTENSIONS
from sbtool.games.starbound.mods.loading import mod_index
from tests.samples.assets import material, write_asset_pak, write_mod_folder
from tests.samples.modded import PLAYER, add
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json


def problems(*arguments, exit_code=None):
    return sbtool_json("mods", "check", *arguments, "--json", exit_code=exit_code)


def listed(*arguments):
    return [(row["name"], row["status"]) for row in sbtool_json("mods", "list", *arguments, "--json")]


def two_mods(folder, first, second):
    write_asset_pak(folder / "a.pak", first, name="A")
    write_mod_folder(folder / "b", second, name="B")
    return folder


def test_list_gives_load_order_workshop_names_and_shadowed_mods(game):
    workshop = game.parent.parent / "workshop/content/211820"
    write_asset_pak(workshop / "111/contents.pak", {}, name="Tweaks")
    write_asset_pak(workshop / "222/contents.pak", {}, friendlyName="^red;Nameless", priority=-1)
    write_asset_pak(workshop / "333/contents.pak", {}, name="Glowworms", priority=-2)
    (game / "mods/cut.pak").write_bytes(b"SBAsset6")

    rows = sbtool_json("mods", "list", game, "--json")

    assert [(row["order"], row["name"], row["status"], row["workshop_id"]) for row in rows] == [
        (1, "base", "loaded", None),
        (2, "Nameless", "loaded", "222"),
        (3, "Glowworms", "loaded", None),
        (4, "Tweaks", "loaded", "111"),
        (None, "Tweaks", "shadowed", None),
        (None, "Glowworms", "shadowed", "333"),
        (None, "cut.pak", "unreadable", None),
    ]
    assert rows[5]["shadowed_by"].endswith("glow.pak")
    assert [one["effect"] for one in problems(game, exit_code=1)] == ["stops", "logged", "logged"]


def test_the_install_is_found_from_a_save_the_current_folder_or_the_machine(game, monkeypatch, own_home):
    expected = listed(game)
    monkeypatch.chdir(own_home)
    assert "no Starbound install" in sbtool("mods", "list", exit_code=2).stderr
    assert listed(game / PLAYER) == listed(game / "storage") == expected
    assert listed(game / "mods/tweaks") == [("Tweaks", "loaded")]

    moved = game.rename(own_home / "OpenStarbound")
    assert listed() == expected
    monkeypatch.chdir(moved.rename(own_home / "elsewhere") / "mods")
    assert listed() == expected


def test_openstarbound_is_followed_where_it_is_installed(game):
    write_asset_pak(game / "mods/a.pak", {"/a.config": b"[1e3]"}, name="Zed")
    assert [one["kind"] for one in problems(game, exit_code=1)] == ["syntax"]

    write_asset_pak(game / "assets/opensb.pak", {}, name="opensb_base", priority=-9998)

    assert problems(game, exit_code=0) == []
    assert listed(game)[-1][0] == "Zed"
    assert len(problems(game, "--engine", "vanilla", exit_code=1)) == 1


def test_a_pak_in_a_folder_of_its_own_is_not_loaded(game):
    write_asset_pak(game / "mods/download/inner.pak", {"/a.item": b"{,"}, name="Inner")

    assert [one["advice"] for one in problems(game, exit_code=0)] == ["move it up into the folder of mods"]


def test_all_problems_come_at_once_with_the_gravest_first(tmp_path):
    files = {
        "/a.animation": b"\n\n[nan]",
        "/b.item": b"{",
        "/c.recipe": b"{",
        "/d.item.old": b"{",
        "/e.item": {},
    }
    folder = write_mod_folder(tmp_path / "mod", files, name="M")

    assert [
        (one["asset"], one["effect"], one["severity"], one["line"]) for one in problems(folder, exit_code=1)
    ] == [
        ("/b.item", "stops", "fault", 1),
        ("/e.item", "stops", "fault", None),
        ("/a.animation", "unreadable", "fault", 3),
        ("/c.recipe", "skipped", "fault", 1),
        ("/d.item.old", "none", "note", 1),
    ]
    text = sbtool("mods", "check", folder, exit_code=1).stdout
    assert text.startswith("The game will not start:\n  fault: M: /b.item: line 1, column 2: ")


def test_a_broken_file_that_is_replaced_does_no_harm(tmp_path):
    folder = two_mods(tmp_path, {"/a.item": b"{"}, {"/A.item": {"itemName": "a"}})

    assert [(one["mods"], one["severity"]) for one in problems(folder, exit_code=0)] == [(["A"], "note")]


@pytest.mark.parametrize(
    ("metadata", "kind", "severity"),
    [
        (b'{\n"name": 7}', "metadata", "fault"),
        (b'{\n"priority": "1"}', "metadata", "fault"),
        (b'{\n"priority": true}', "metadata", "fault"),
        (b'{\n"requires": "base"}', "metadata", "fault"),
        (b'{\n"includes": [1]}', "metadata", "fault"),
        (b'{\n"version": 1.0}', "metadata", "note"),
        (b'{\n"name": "a",}', "syntax", "fault"),
        (b'{\n"priority": 1e3}', "syntax", "fault"),
    ],
)
def test_metadata_of_the_wrong_type(tmp_path, metadata, kind, severity):
    (problem,) = problems(write_mod_folder(tmp_path / "mod", {"/_metadata": metadata}))

    assert (problem["kind"], problem["severity"], problem["line"]) == (kind, severity, 2)


def test_the_metadata_of_a_pak_is_checked_too(tmp_path):
    (problem,) = problems(write_asset_pak(tmp_path / "a.pak", {}, name="A", priority="high"), exit_code=1)

    assert problem["problem"] == 'priority must be a number, not "high"'


def test_missing_and_circular_dependencies(tmp_path):
    write_asset_pak(
        tmp_path / "a.pak", {}, name="A", requires=["base", "B", "Gone", "c"], includes=["Optional"]
    )
    write_asset_pak(tmp_path / "b.pak", {}, name="B", includes=["A"])
    write_asset_pak(tmp_path / "c.pak", {}, name="C")

    found = problems(tmp_path, exit_code=1)

    assert {one["kind"] for one in found} == {"dependency"}
    assert [(one["mods"], one["problem"]) for one in found] == [
        (["A"], "it requires Gone, which is not there"),
        (["A"], "it requires c, which is not there"),
        (["A", "B"], "their dependencies form a cycle: A -> B -> A"),
    ]
    assert found[1]["advice"] == "the name must be exactly C"


def named(key, extensions, effect):
    return [(extension, {key: "x"}, effect) for extension in extensions.split()]


@pytest.mark.parametrize(
    ("extension", "content", "effect"),
    [
        *named("objectName", "object", "logged"),
        *named("kind", "species particle damage effectsource", "stops"),
        *named("type", "monstertype npctype stagehand", "stops"),
        *named("name", "vehicle tech statuseffect biome weather terrain behavior monsterskill", "stops"),
        *named("id", "questtemplate codex", "stops"),
        *named("name", "modularstem modularfoliage grass bush collection", None),
        *named("missionName", "aimission", None),
        *named("projectileName", "projectile", "logged"),
        *named("name", "tenant", "logged"),
        *(
            (kind, {"x": []}, "stops")
            for kind in ("treasurepools", "treasurechests", "radiomessages", "functions")
        ),
        ("spawntypes", [{"name": "x"}], "stops"),
        ("dungeon", {"metadata": {"name": "x"}}, None),
    ],
)
def test_each_kind_defines_a_name_and_may_not_do_so_twice(tmp_path, extension, content, effect):
    folder = two_mods(tmp_path, {f"/a.{extension}": content}, {f"/b.{extension}": content})

    rows = sbtool_json("mods", "names", folder, "--json")

    assert [(row["kind"], row["name"], row["asset"], row["mod"]) for row in rows] == [
        (extension, "x", f"/a.{extension}", "A"),
        (extension, "x", f"/b.{extension}", "B"),
    ]
    expected = [("duplicate", effect, ["A", "B"], 1)] if effect else []
    assert [(one["kind"], one["effect"], one["mods"], one["line"]) for one in problems(folder)] == expected


def test_all_kinds_of_item_share_one_namespace(tmp_path):
    folder = write_mod_folder(tmp_path / "mod", {f"/a.{kind}": {"itemName": "x"} for kind in ITEM_EXTENSIONS})

    assert "the item x is defined 23 times" in problems(folder, exit_code=1)[0]["problem"]


@pytest.mark.parametrize(
    ("first", "second", "problem"),
    [
        ({"/a.material": material(5, "a")}, {"/b.material": material(5, "b")}, "material id 5"),
        (
            {"/a.matmod": {"modId": 5, "modName": "a"}},
            {"/b.matmod": {"modId": 5, "modName": "b"}},
            "matmod id 5",
        ),
        (
            {"/a.liquid": {"liquidId": 5, "name": "a"}},
            {"/b.liquid": {"liquidId": 6, "name": "a"}},
            "liquid a",
        ),
        ({"/a.material": material(5, "a")}, {"/b.material": material(6, "a")}, "material a"),
        (
            {"/a.matmod": {"modId": 5, "modName": "a"}},
            {"/b.matmod": {"modId": 6, "modName": "a"}},
            "matmod a",
        ),
        ({"/a.species": {"kind": "Owl"}}, {"/b.species": {"kind": "owl"}}, "species owl"),
        ({"/a.item": {"itemName": "x"}}, {"/b.object": {"objectName": "x"}}, "the object /b.object"),
        ({"/a.item": {"itemName": "x"}}, {"/b.object": {"objectName": "x", "hasObjectItem": False}}, None),
        ({"/a.item": {"itemName": "x"}}, {"/A.item": {"itemName": "x"}}, None),
        ({"/a.item": {"itemName": "x-codex"}}, {"/b.codex": {"id": "x"}}, None),
        ({"/a.tech": {"name": "x"}}, {"/b.tech": {"name": "x"}, "/a.tech.patch": [add("/name", "y")]}, None),
        (
            {"/a.tech": {"name": "x"}, "/b.tech": {"name": "y"}},
            {"/b.tech.patch": [add("/name", "x")]},
            "tech x",
        ),
    ],
)
def test_clashes_count_after_replacement_and_patches(tmp_path, first, second, problem):
    found = problems(two_mods(tmp_path, first, second), exit_code=1 if problem else 0)

    assert [(one["mods"], problem in one["problem"]) for one in found] == (
        [(["A", "B"], True)] if problem else []
    )


def test_recipes_are_checked_only_with_the_games_own_assets(tmp_path, base):
    inputs = [
        {"item": "diamond"},
        ["chest", 2],
        "tale-codex",
        {"name": "chest-recipe"},
        {"item": "unobtainium"},
    ]
    files = {
        "/a.recipe": {"input": inputs, "output": {"item": "chest"}},
        "/b.recipe": {"input": ["ghost-recipe", "typo"], "output": "ghost"},
        "/tale.codex": {"id": "tale"},
        "/typo.item": b'{"itemName": "typo",}',
    }
    mod = write_mod_folder(tmp_path / "mod", files)

    unknown = [one["problem"].split()[3] for one in problems(base, mod) if one["kind"] == "unknown-name"]

    assert unknown == ["unobtainium,", "ghost-recipe,", "ghost,"]
    assert [one["kind"] for one in problems(mod)] == ["syntax"]


def test_names_has_filters_and_credits_the_mod_whose_patch_adds_a_name(game):
    configs = ("currencies", "system_objects", "instance_worlds")
    write_mod_folder(
        game / "mods/more", {f"/{name}.config.patch": [add("/new", {})] for name in configs}, name="More"
    )

    def names(*filters):
        return [(row["kind"], row["name"]) for row in sbtool_json("mods", "names", game, "--json", *filters)]

    assert names("--mod", "more") == [("currency", "new"), ("instance", "new"), ("systemobject", "new")]
    assert names("--kind", "item,weather", "--mod", "Glow Worms") == [
        ("item", "glowworm"),
        ("weather", "sparks"),
    ]
    assert names("--id", 4000) == [("material", "glowstone")]
    assert names("--name", "nest", "--implied") == [("item", "nest"), ("object", "nest")]
    assert "no name matches" in sbtool("mods", "names", game, "--name", "zzz", exit_code=1).stderr


def test_without_takes_any_name_of_a_mod(game):
    for name in ("Glowworms", "glow worms", "glow.pak", game / "mods/glow.pak"):
        assert [mod for mod, _ in listed(game, "--without", name)] == ["base", "Tweaks"]
    assert (
        "did you mean Glowworms" in sbtool("mods", "list", game, "--without", "Gloworms", exit_code=2).stderr
    )


def test_a_second_run_uses_the_cache_until_a_file_changes(game, monkeypatch):
    scans, scan = [], mod_index.scan
    monkeypatch.setattr(mod_index, "scan", lambda *given: scans.append(given) or scan(*given))
    write_mod_folder(game / "mods/tweaks", {"/a.config": b"[,"})

    assert problems(game, exit_code=1) == problems(game, exit_code=1)
    assert len(scans) == 1

    (game / "mods/tweaks/a.config").write_bytes(b"[ ]")
    assert problems(game, exit_code=0) == []


def test_workers_find_the_same(tmp_path):
    files = {f"/{number}.item": {"itemName": str(number % 449)} for number in range(450)} | {"/z.item": b"{"}
    one, two = (write_asset_pak(tmp_path / name, files, name="M") for name in ("1.pak", "2.pak"))

    assert len(problems(one, "--jobs", 1)) == 2
    assert problems(two, "--jobs", 2) == problems(one)


@needs_corpus
@pytest.mark.parametrize(
    "name", ["frackin-races.zip", pytest.param("elithian.zip", marks=pytest.mark.exhaustive)]
)
def test_real_mods_give_the_expected_rejections_and_names(tmp_path, name):
    expected = json.loads((CORPUS / "mods/expected.json").read_text("utf-8"))[name]
    with zipfile.ZipFile(CORPUS / "mods" / name) as archive:
        archive.extractall(tmp_path / "mod")
    sbtool("pak", "create", tmp_path / "mod", "-o", tmp_path / "mod.pak")

    for source in (tmp_path / "mod", tmp_path / "mod.pak"):
        counts = Counter(row["kind"] for row in sbtool_json("mods", "names", source, "--json"))
        assert [one["asset"] for one in problems(source, exit_code=1)] == expected["rejected"]
        assert {kind: counts[kind] for kind in expected["names"]} == expected["names"]
    findings = sbtool_json("check", tmp_path / "mod.pak", "--json", exit_code=1)["findings"]
    assert [finding["place"] for finding in findings] == expected["rejected"]
