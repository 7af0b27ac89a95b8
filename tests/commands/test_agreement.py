"""Flags, wording and exit codes agree across the groups."""

from collections import Counter
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from sbtool.cli import cli
from sbtool.commands.base.command import Command
from scripts.generate_reference import walk_commands
from tests.commands.lines import SAVES, words
from tests.support import sbtool, sbtool_json


def test_every_command_parses_its_line_in_the_same_way():
    assert all(isinstance(ctx.command, click.Group | Command) for ctx in walk_commands())


@pytest.mark.parametrize(
    "line",
    [
        "find zzz hero.player",
        "btree ls garden.world --prefix 77",
        "pak list lantern.pak zzz",
        "world entities garden.world --name zzz",
        "world entities garden.world --region 99,99",
        "world tiles garden.world --where liquid=99",
        "world tiles garden.world --region 99,99 --count",
        "universe systems universe.chunks --type zzz",
        "universe planets universe.chunks --visited",
        "starmade blocks Scout --id 999",
        "starmade blocks Scout --id 999 --count active",
    ],
)
def test_a_filter_that_leaves_nothing_is_the_answer_no(line):
    result = sbtool(*words(line), "--json", exit_code=1)

    assert result.stdout.split() == ["[]"]
    assert " matches" in result.stderr


def test_an_empty_listing_without_a_filter_is_no_failure():
    assert sbtool_json("nbt", "chunks", "survival/DIM-1/region/r.0.0.mca", "--json") == []


@pytest.mark.parametrize(
    ("command", "file", "default", "other"),
    [
        ("world tiles", "ship.shipworld", "foreground_material", "liquid"),
        ("starmade blocks", "Scout", "id", "orientation"),
        ("starmade blocks", "Scout", "id", "active"),
    ],
)
def test_count_takes_a_field_or_none_on_either_side_of_the_file(command, file, default, other):
    rows = sbtool_json(*words(f"{command} {file} --json"))

    for field, given in [(default, ""), (other, other)]:
        for line in (f"{command} {file} --count {given} --json", f"{command} --json --count {given} {file}"):
            counts = {row["value"]: row["count"] for row in sbtool_json(*words(line))}
            assert counts == Counter(row[field] for row in rows)


def test_types_may_be_repeated_or_have_commas_between_them():
    for line in (
        "world entities garden.world --type object{}plant",
        "universe planets . --type garden{}magma",
    ):
        rows = sbtool_json(*words(line.format(",")), "--json")

        assert rows == sbtool_json(*words(line.format(" --type ")), "--json")
        assert len({row["type"] for row in rows}) == 2


def test_a_region_may_be_spelt_as_listings_spell_it():
    assert (
        sbtool(*words("world region garden.world 2,3")).stdout
        == sbtool(*words("world region garden.world 2 3")).stdout
    )


@pytest.mark.parametrize("value", ["-5", "-=Clan=-", "-.5", "-inf"])
def test_a_value_or_pattern_may_start_with_a_dash(value):
    sbtool("set", "hero.player", "identity.name", value)

    assert value in sbtool("find", "-ij", "1", value, "hero.player").stdout


def test_a_file_cannot_take_the_place_of_an_option():
    Path("--json").touch()

    assert sbtool_json("info", "hero.player", "--json")["format"] == "SBVJ01"
    assert "--json: offset 0x0: the file is empty" in sbtool("info", "--", "--json", exit_code=3).stderr


@pytest.mark.parametrize(
    "line",
    [
        f"save clone Hero {SAVES} --name",
        f"save import hero.zip {SAVES} --name",
        "nbt convert level.dat -o out --root-name",
        "pak create lantern -o out --meta",
    ],
)
def test_words_typed_in_a_legacy_code_page_are_not_stored(line):
    assert "is not UTF-8" in sbtool(*words(line), "name=caf\udce9", exit_code=2).stderr


def test_set_stores_the_stray_bytes_that_get_prints_but_says_so():
    assert "is not UTF-8" in sbtool("set", "hero.player", "identity.name", "caf\udce9").stderr
    assert sbtool("get", "hero.player", "identity.name").stdout_bytes == b"caf\xe9\n"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("wo", "plain,world"),
        ("world tiles garden.world --for", "plain,--format"),
        ("world tiles garden.world --count liquid_l", "plain,liquid_level"),
        ("world dump garden.world --only metadata,ent", "plain,metadata,entities"),
        ("world dump sto", "file,sto"),
        ("save list --dir sto", "dir,sto"),
        ("info -399", "plain,-399_-24_8_7.world"),
    ],
)
def test_the_shells_complete_commands_options_values_and_files(typed, offered):
    Path("-399_-24_8_7.world").touch()
    asked = {
        "_SBTOOL_COMPLETE": "bash_complete",
        "COMP_WORDS": f"sbtool {typed}",
        "COMP_CWORD": str(len(typed.split())),
    }

    assert CliRunner().invoke(cli, env=asked).stdout.split() == [offered]
