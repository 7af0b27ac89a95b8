import json
import shutil
import sys

import pytest

from sbtool.saves.folder.installs import find_installs
from tests.samples.saves import NOVA_UUID, PLANET
from tests.samples.starbound import HERO_UUID
from tests.saves.support import HERO, Saves, minecraft_world, starmade_game, write
from tests.support import sbtool, sbtool_json

BEDROCK = "games/com.mojang/minecraftWorlds"
PLACES = {
    "linux": [
        ".local/share/Steam/steamapps/common/Starbound/storage",
        ".var/app/com.valvesoftware.Steam/.local/share/Steam/SteamApps/common/Starbound/giraffe_storage",
        "GOG Games/Starbound/game/storage",
        "OpenStarbound/storage",
        ".minecraft/saves",
        f".local/share/mcpelauncher/{BEDROCK}",
        ".steam/steam/steamapps/common/StarMade/StarMade",
    ],
    "darwin": [
        "Library/Application Support/Steam/steamapps/common/Starbound/storage",
        "Library/Application Support/minecraft/saves",
        "Documents/My Games/StarMade/release/StarMade",
    ],
    "win32": [
        "Steam/steamapps/common/Starbound/storage",
        "GOG Galaxy/Games/Starbound/storage",
        ".minecraft/saves",
        f"Minecraft Bedrock/Users/123/{BEDROCK}",
        f"Packages/Microsoft.MinecraftUWP_8wekyb3d8bbwe/LocalState/{BEDROCK}",
    ],
}
STEAM = {"darwin": "Library/Application Support/Steam", "win32": "Steam"}.get(sys.platform, ".steam/steam")


@pytest.fixture(autouse=True)
def program_files(own_home, monkeypatch):
    monkeypatch.setenv("ProgramFiles(x86)", str(own_home))


def install(folder):
    if folder.name == "StarMade":
        return starmade_game(folder)
    if folder.name.endswith("storage"):
        return write(folder, {"player/metadata": b"{}", "universe/universe.lock": b""})
    return minecraft_world(folder / "world", "Home").parent


@pytest.mark.parametrize("system", PLACES)
def test_installs_are_found_where_each_system_has_them(own_home, system):
    expected = [install(own_home / place).resolve() for place in PLACES[system]]

    assert sorted(folder.path for folder in find_installs(system)) == sorted(expected)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("layout", ['"0"\r\n{{\r\n"path"\t\t{}\r\n"apps" {{ "211820" "5" }} }}', '"1"\t{}'])
def test_steams_other_libraries_are_searched(own_home, tmp_path, layout, encoding):
    library = tmp_path / "Spiele [ü]"
    storage = install(library / "steamapps/common/Starbound/storage")
    text = '"libraryfolders"\n{\n' + layout.format(json.dumps(str(library), ensure_ascii=False)) + "\n}"
    write(own_home / STEAM, {"steamapps/libraryfolders.vdf": text.encode(encoding)})

    assert [folder.path for folder in find_installs()] == [storage]


def test_dir_may_name_the_install_whose_settings_say_where_the_saves_are(saves, tmp_path):
    settings = b'\xef\xbb\xbf{ // moved\n"storageDirectory": "..\\\\..\\\\storage\\\\"}'
    game = write(tmp_path / "game", {"win64/sbinit.config": settings, "assets/packed.pak": b""})

    assert Saves(game, saves.store).json("backup")["folder"] == str(saves.folder)


def test_dir_can_be_left_out_only_if_there_is_one_choice(own_home, saves):
    assert "--dir" in sbtool("save", "backup", exit_code=2).stderr
    assert sbtool_json("save", "list", "--json", exit_code=1) == []
    storage = shutil.copytree(saves.folder, own_home / STEAM / "steamapps/common/Starbound/storage")
    assert sbtool_json("save", "backup", "--json")["folder"] == str(storage)

    install(own_home / "Documents/My Games/StarMade")

    assert "several" in sbtool("save", "backup", exit_code=2).stderr
    sbtool("save", "clone", "Hero", "--name", "Two")
    shutil.rmtree(storage)
    assert "several" in sbtool("save", "restore", "latest", exit_code=2).stderr


def test_list_shows_characters_and_worlds_by_name(saves):
    rows = saves.json("list")

    assert [(row["kind"], row["name"], row["id"], row["played_seconds"]) for row in rows] == [
        ("folder", "Starbound", "storage", None),
        ("character", "Hero", HERO_UUID, 36600),
        ("character", "Nova", NOVA_UUID, 36600),
        ("world", "Larch Hollow I", "120_-45_7_2", None),
    ]
    assert rows[3]["size"] == (saves / PLANET).stat().st_size
    assert "10 h 10 min" in saves.run("list", "--format", "table").stdout
    assert not saves.store.exists()


def test_a_damaged_character_is_listed_with_a_warning(saves):
    write(saves.folder, {HERO: b"SBVJ01"})

    result = saves.run("list")

    assert f"character\t\t{HERO_UUID}" in result.stdout
    assert f"warning: {saves / HERO}" in result.stderr


def test_list_knows_the_other_games(tmp_path):
    def listed(folder):
        rows = Saves(folder, tmp_path / "store").json("list")[1:]
        return [(row["kind"], row["name"], row["played_seconds"]) for row in rows]

    assert listed(install(tmp_path / ".minecraft/saves").parent) == [("world", "Home", 3600)]
    assert listed(install(tmp_path / "StarMade")) == [
        ("character", "Ada", None),
        ("world", "world0", None),
        ("blueprint", "Scout", None),
    ]
