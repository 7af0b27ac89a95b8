"""The commands on Starbound's mods say what a Minecraft folder is, and do not judge it."""

import zipfile

import pytest

from tests.support import sbtool


def jar(path, manifest):
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(manifest, "")
    return path


@pytest.fixture
def server(tmp_path):
    jar(tmp_path / "server" / "mods" / "gears.jar", "META-INF/mods.toml")
    (tmp_path / "server" / "server.properties").write_text("level-name=world\n")
    (tmp_path / "server" / "world").mkdir()
    (tmp_path / "server" / "world" / "level.dat").touch()
    return tmp_path / "server"


@pytest.mark.parametrize("command", ["check", "list", "names", "used", "clean", "show /a.config"])
def test_each_command_says_what_a_forge_server_is(server, command):
    result = sbtool("mods", *command.split(), server, exit_code=2)

    assert "is a Minecraft Forge server" in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize(
    ("inside", "what"),
    [
        ("mods", "the mods folder of a Minecraft Forge server"),
        ("mods/gears.jar", "a mod for Minecraft Forge"),
        ("world", "a Minecraft world"),
    ],
)
def test_a_part_of_a_server_is_named_too(server, inside, what):
    assert f"is {what}," in sbtool("mods", "check", server / inside, exit_code=2).stderr


def test_the_current_folder_is_meant_if_none_is_named(server, monkeypatch):
    monkeypatch.chdir(server)

    assert "is a Minecraft Forge server" in sbtool("mods", "check", exit_code=2).stderr


def test_a_server_of_which_only_the_worlds_are_left(tmp_path):
    (tmp_path / "world").mkdir()
    (tmp_path / "world" / "level.dat").touch()

    assert "is a folder of Minecraft worlds" in sbtool("mods", "check", tmp_path, exit_code=2).stderr


def test_loose_jars_tell_their_loader(tmp_path):
    jar(tmp_path / "downloads" / "lamps.jar", "fabric.mod.json")

    assert "mods for Minecraft Fabric" in sbtool("mods", "check", tmp_path / "downloads", exit_code=2).stderr


def test_a_stray_jar_does_not_hide_starbounds_mods(tmp_path):
    jar(tmp_path / "mods" / "lamps.jar", "fabric.mod.json")
    (tmp_path / "mods" / "lantern").mkdir()
    (tmp_path / "mods" / "lantern" / "_metadata").write_text('{"name": "lantern"}')

    assert "lantern" in sbtool("mods", "list", tmp_path / "mods").stdout
