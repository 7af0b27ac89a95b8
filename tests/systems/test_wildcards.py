"""Arguments as Windows' shells hand them over."""

import json
import os
import shutil
import subprocess

import click
import pytest

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import PathType
from scripts.generate_reference import walk_commands
from tests.samples.starbound import player_content, write_player
from tests.support import SBTOOL, posix_only, sbtool, windows_only


@pytest.fixture
def windows_shell(monkeypatch):
    monkeypatch.setattr("sbtool.commands.base.wildcards.has_windows_shell", lambda: True)


def files_of(result):
    return [json.loads(line)["file"] for line in result.stdout.splitlines()]


def test_one_match_serves_for_one_file(windows_shell):
    assert sbtool("get", "*.player", "identity.name").stdout == "Zoë\n"

    sbtool("dump", "her?.player", "-o", "hero.json")
    sbtool("sbvj", "encode", "*.json", "--like", "*.player", "-o", "copy")
    sbtool("diff", "co*", "*.player")


def test_several_matches_for_one_file_are_named_and_none_is_changed(windows_shell):
    shutil.copy("hero.player", "other.player")

    result = sbtool("set", "*.player", "identity.name", "Wren", exit_code=2)

    assert "*.player: matches 2 names" in result.stderr
    assert "hero.player, other.player" in result.stderr
    assert sorted(os.listdir()) == ["hero.player", "other.player"]


def test_two_matches_serve_for_two_files(windows_shell, tmp_path):
    write_player(tmp_path / "other.player", player_content("Wren"))

    assert "Wren" in sbtool("diff", "*.player", exit_code=1).stdout


def test_brackets_stand_for_themselves(windows_shell):
    for folder in ("w [old]", "w o"):
        os.mkdir(folder)
        shutil.copy("hero.player", folder)
    pattern, match = os.path.join("w [old]", "*.player"), os.path.join("w [old]", "hero.player")

    assert files_of(sbtool("info", pattern, "--json")) == [match]
    assert sbtool("get", pattern, "identity.name").stdout == "Zoë\n"
    assert files_of(sbtool("info", "[gh]ero.player", "--json")) == ["hero.player"]


@pytest.mark.parametrize(
    "line", ["info *.world", "get *.world a", "find a *.world", "save list --dir *.world"]
)
def test_no_match_is_told(line, windows_shell):
    assert sbtool(*line.split(), exit_code=4).stderr == "sbtool: *.world: nothing matches\n"


def test_a_batch_goes_on_past_a_pattern_without_a_match(windows_shell):
    result = sbtool("info", "*.world", "*.player", "--json", exit_code=4)

    assert files_of(result) == ["hero.player"]
    assert "*.world: nothing matches" in result.stderr


def test_what_names_no_file_is_not_expanded(windows_shell):
    sbtool("set", "*.player", "identity.name", "*.player")

    assert "identity.name" in sbtool("find", "*.player", "*.player").stdout


def test_an_output_is_never_a_pattern(windows_shell):
    assert "cannot hold * or ?" in sbtool("dump", "hero.player", "-o", "*", "--force", exit_code=2).stderr


@pytest.mark.parametrize(
    "arguments",
    [("info", 'my saves"'), ("get", 'my saves" a.b'), ("save", "backup", "--dir", 'my saves" -m a')],
)
def test_a_backslash_before_the_closing_quote_gets_a_hint(arguments, windows_shell):
    assert 'leave it out: "my saves"' in sbtool(*arguments, exit_code=2).stderr


@windows_only
def test_a_real_command_line():
    def run(line):
        return subprocess.run(f"{subprocess.list2cmdline(SBTOOL)} {line}", capture_output=True)

    assert run("get *.player identity.name").stdout == "Zoë\n".encode()
    assert b"a backslash before a closing quote" in run('check "my saves\\" --json').stderr
    assert run(f'get "\\\\?\\{os.getcwd()}\\hero.player" identity.name').stdout == "Zoë\n".encode()


@posix_only
def test_other_shells_have_had_their_turn():
    assert "No such file" in sbtool("get", "*.player", "identity.name", exit_code=4).stderr


def test_every_command_takes_its_files_this_way():
    commands = [ctx.command for ctx in walk_commands() if not isinstance(ctx.command, click.Group)]
    types = [param.type for command in commands for param in command.params]

    assert all(isinstance(command, Command) for command in commands)
    assert all(isinstance(kind, PathType) for kind in types if isinstance(kind, click.Path | click.File))
