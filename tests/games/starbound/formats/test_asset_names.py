"""Assets give ids their names, as the game would load them."""

import io

import pytest
from PIL import Image

from sbtool.games.starbound.formats.assets import table
from sbtool.games.starbound.formats.assets.cache import load_table
from tests.samples.assets import base_files, material, write_asset_pak, write_mod_folder
from tests.samples.starbound import EXAMPLES, region, write_world
from tests.support import CORPUS, needs_corpus, needs_links, sbtool, sbtool_json

GARDEN = EXAMPLES / "garden.world"
DIRT = "/tiles/dirt.material"


@pytest.fixture
def base(tmp_path):
    return write_asset_pak(tmp_path / "base.pak", base_files(), name="base", priority=-9999)


@pytest.fixture
def install(tmp_path):
    game = tmp_path / "steamapps/common/Starbound"
    write_asset_pak(game / "assets/packed.pak", base_files(), name="base", priority=-9999)
    (game / "storage/universe").mkdir(parents=True)
    write_world(game / "storage/universe/1_2_3_4.world", [region(0, 0, foreground_material=8)])
    return game


def name_of_dirt(*sources, world=GARDEN, flags=()):
    options = [option for source in sources for option in ("--assets", source)]
    rows = sbtool_json("world", "tiles", world, "--count", "foreground_material", "--json", *options, *flags)
    return next(row["name"] for row in rows if row["value"] == 8)


def home(install):
    return install / "storage/universe/1_2_3_4.world"


def rename(name):
    return {"op": "replace", "path": "/materialName", "value": name}


def appending(folder, letter, **metadata):
    """A mod whose patch adds a letter to the name, so that the name spells the load order."""
    names = ("", "a", "b", "c", "ab", "ac", "ba", "bc", "ca", "cb")
    steps = [
        [{"op": "test", "path": "/materialName", "value": f"dirt{name}"}, rename(f"dirt{name}{letter}")]
        for name in names
        if letter not in name
    ]
    return write_asset_pak(folder / f"{letter}.pak", {f"{DIRT}.patch": steps}, name=letter, **metadata)


def test_tiles_takes_names_and_adds_them_after_its_other_columns(base):
    arguments = ("world", "tiles", GARDEN, "--fields", "foreground_mod,collision", "--format", "csv")

    by_id = sbtool(*arguments, "--where", "foreground_mod=17").stdout.splitlines()
    by_name = sbtool(*arguments, "--where", "foreground_mod=Gold", "--assets", base).stdout.splitlines()

    assert len(by_id) > 20
    assert by_name == [f"{by_id[0]},foreground_mod_name", *(f"{line},gold" for line in by_id[1:])]


def test_a_table_shows_names_in_place_of_ids(base):
    shown = sbtool("world", "tiles", GARDEN, "--rect", "150,105,1,1", "--assets", base, "--format", "table")

    assert shown.stdout.split()[-8:] == ["150", "105", "empty", "none", "empty", "water", "1", "65535"]


def test_an_unknown_name_gets_a_hint(base):
    arguments = ("world", "tiles", GARDEN, "--where", "foreground_material=dirtt")

    assert "need --assets" in sbtool(*arguments, exit_code=2).stderr
    assert "such as dirt" in sbtool(*arguments, "--assets", base, exit_code=2).stderr


def test_region_shows_names_and_their_colours(base):
    grid = sbtool("world", "region", GARDEN, 2, 3, "--assets", base, "--color", "always").stdout
    names = sbtool_json("world", "region", GARDEN, 2, 3, "--assets", base, "--json")["names"]

    assert "tiles  dirt" in grid
    assert "48;2;132;90;54m" in grid
    assert names["foreground_material"]["8"] == "dirt"
    assert "names" not in sbtool_json("world", "region", GARDEN, 2, 3, "--json")


def test_names_cannot_steer_a_terminal(tmp_path):
    mod = write_mod_folder(tmp_path / "mod", {DIRT: material(8, "a\x1b[2J\tb")})

    assert "a\\u001b[2J\\tb" in sbtool("world", "region", GARDEN, "--assets", mod).stdout


@pytest.mark.parametrize(
    ("metadata", "order"),
    [
        ({}, "abc"),
        ({"a": {"priority": 5}, "c": {"priority": -1.5}}, "cba"),
        ({"a": {"requires": ["c"]}}, "cab"),
        ({"a": {"includes": ["absent", "b"]}, "b": {"priority": 9}}, "bac"),
        ({"a": {"requires": ["b"]}, "b": {"requires": ["a"]}}, "bac"),
    ],
)
def test_sources_load_by_priority_and_after_their_dependencies(tmp_path, base, metadata, order):
    for letter in "abc":
        appending(tmp_path / "mods", letter, **metadata.get(letter, {}))

    assert name_of_dirt(tmp_path / "mods", base) == f"dirt{order}"


def test_a_later_file_replaces_an_earlier_whatever_its_case_and_keeps_its_patches(tmp_path, base):
    patch = write_mod_folder(tmp_path / "patch", {f"{DIRT}.patch": [rename("patched")]})
    other = write_mod_folder(tmp_path / "other", {"/Tiles/DIRT.material": material(8, "replaced")})

    assert name_of_dirt(base, other) == "replaced"
    assert name_of_dirt(base, patch, other) == "patched"


def test_of_two_sources_with_one_name_only_the_higher_loads(tmp_path, base):
    low = write_asset_pak(tmp_path / "low.pak", {DIRT: material(8, "low")}, name="twin")
    high = write_asset_pak(tmp_path / "high.pak", {}, name="twin", priority=1)

    assert name_of_dirt(base, high, low) == "dirt"


@pytest.mark.parametrize(
    ("patch", "name"),
    [
        ([{"op": "test", "path": "/materialId"}, rename("new")], "new"),
        ([rename("new"), {"op": "test", "path": "/absent"}], "dirt"),
        ([{"op": "test", "path": "/absent/deeper", "inverse": True}, rename("new")], "new"),
        ([{"op": "test", "path": "/materialId", "value": 8, "inverse": True}, rename("new")], "dirt"),
        ([[{"op": "test", "path": "/absent"}, rename("skipped")], [rename("new")]], "new"),
        ({"materialName": "merged"}, "merged"),
    ],
)
def test_patches_take_the_games_additions(tmp_path, base, patch, name):
    assert name_of_dirt(base, write_mod_folder(tmp_path / "mod", {f"{DIRT}.patch": patch})) == name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_asset_json_may_have_comments_and_any_unicode_encoding(tmp_path, encoding):
    text = '{ // http://x\r\n"materialId": 8.0, /* é */ "materialName": "土", "health": 1. }'

    assert name_of_dirt(write_mod_folder(tmp_path / "mod", {DIRT: text.encode(encoding)})) == "土"


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        ({"/x.material": b'{"materialId": 5,,}'}, "x.material: line 1, column 18"),
        ({"/x.liquid": {"liquidId": 300, "name": "x"}}, "needs a liquidId from 0 to 255"),
        ({"/x.matmod": [1]}, "needs a modId"),
        ({f"{DIRT}.patch": [rename("x"), {"op": "remove", "path": "/absent"}]}, "dirt.material.patch: "),
        ({f"{DIRT}.patch": [7]}, "dirt.material.patch: "),
    ],
)
def test_a_broken_file_is_named_and_passed_over(tmp_path, base, files, problem):
    mod = write_mod_folder(tmp_path / "mod", files)

    result = sbtool("world", "region", GARDEN, "--assets", base, "--assets", mod)

    assert problem in result.stderr
    assert "tiles  dirt" in result.stdout


def test_a_source_that_is_named_must_open(tmp_path, base):
    (tmp_path / "cut.pak").write_bytes(base.read_bytes()[:200])
    arguments = ("world", "region", GARDEN, "--assets")

    assert "No such file" in sbtool(*arguments, tmp_path / "absent", exit_code=4).stderr
    assert "is not a Starbound pak" in sbtool(*arguments, GARDEN, exit_code=3).stderr
    assert "cut short" in sbtool(*arguments, tmp_path / "cut.pak", exit_code=3).stderr
    assert "no material, mod or liquid" in sbtool(*arguments, EXAMPLES / "lantern.pak").stderr


def test_colours_come_as_numbers_or_text_or_from_the_texture(tmp_path):
    texture, file = Image.new("RGBA", (3, 1), (255, 255, 255, 0)), io.BytesIO()
    texture.putpixel((0, 0), (100, 0, 40, 255))
    texture.putpixel((1, 0), (200, 20, 60, 255))
    texture.save(file, "PNG")
    files = {
        "/a/1.material": material(1, "list", [1, 2, 3, 4]),
        "/a/2.material": material(2, "hex", "#102030"),
        "/a/3.material": material(3, "word", "Red"),
        "/a/4.material": material(4, "relative", renderParameters={"texture": "../b/T.png?hueshift=3"}),
        "/a/5.material": material(5, "beta", frames="/b/t.png"),
        "/a/6.material": material(6, "broken", [300, 0], renderParameters={"texture": "bad.png"}),
        "/a/bad.png": file.getvalue()[:40],
        "/b/t.png": file.getvalue(),
        "/metamaterials.config": [{"materialId": 65000, "name": "door"}],
    }

    found = load_table([write_asset_pak(tmp_path / "a.pak", files)])

    assert {one.name: one.color for one in found.definitions} == {
        "list": (1, 2, 3),
        "hex": (16, 32, 48),
        "word": (255, 73, 66),
        "relative": (150, 10, 50),
        "beta": (150, 10, 50),
        "broken": None,
        "metamaterial:door": None,
    }


def test_the_install_around_a_save_is_the_default(install):
    assert name_of_dirt(world=home(install)) == "dirt"
    assert name_of_dirt(world=home(install), flags=["--no-assets"]) is None
    assert name_of_dirt(install) == "dirt"


def test_an_install_has_mods_configured_folders_and_workshop_items(install):
    appending(install / "mods", "a")
    appending(install / "extra", "b")
    write_mod_folder(
        install / "linux", {"sbinit.config": {"assetDirectories": ["../assets/", "..\\extra\\"]}}
    )
    appending(install.parent.parent / "workshop/content/211820/1234", "c")
    write_mod_folder(install / "mods/_off", {DIRT: material(8, "off")}, priority=99)
    (install / "mods/broken.pak").write_bytes(b"SBAsset6")

    result = sbtool("world", "region", home(install), 0, 0)

    assert "tiles  dirtabc" in result.stdout
    assert "broken.pak" in result.stderr


@needs_links
def test_a_folder_that_links_to_itself_is_read_once(tmp_path):
    mod = write_mod_folder(tmp_path / "mod", {DIRT: material(8, "soil")}, name="mod")
    (mod / "tiles/loop").symlink_to(mod, target_is_directory=True)

    assert [one.name for one in load_table([mod]).definitions] == ["soil"]


def test_sources_are_read_again_only_after_a_change(install, monkeypatch):
    opened, open_source = [], table.open_source
    monkeypatch.setattr(table, "open_source", lambda *given: opened.append(given) or open_source(*given))
    mod = write_mod_folder(install / "mods/mine", {f"{DIRT}.patch": [rename("one")]})

    assert load_table([install]) == load_table([install])
    assert len(opened) == 2

    write_mod_folder(mod, {f"{DIRT}.patch": [rename("second")]})
    assert name_of_dirt(install) == "second"


def test_a_damaged_or_unwritable_cache_changes_nothing(base, own_home):
    name_of_dirt(base)
    (cache,) = own_home.rglob("assets-*")
    cache.write_bytes(cache.read_bytes().replace(b'"dirt"', b'"dust"'))
    assert name_of_dirt(base) == "dirt"

    cache.unlink()
    cache.parent.rmdir()
    cache.parent.touch()
    assert name_of_dirt(base) == "dirt"


@needs_corpus
def test_real_paks_of_both_kinds_open_as_sources(base):
    paks = [CORPUS / "starbound" / name for name in ("assets2-moarart.modpak", "food-rarity.pak")]

    assert name_of_dirt(base, *paks) == "dirt"
