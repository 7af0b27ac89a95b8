"""Scripts rely on the JSON fields, columns and exit codes that a release has had.

tests/public_results/ lists them, for the scenarios of tests/commands/scenarios/. Never remove or change a
line. With SBTOOL_ADD_PINS=1, these tests append the lines that are missing.
"""

import importlib
import json
import os
from collections import Counter
from functools import cache
from pathlib import Path

import click
import pytest

from scripts.generate_reference import walk_commands
from tests.commands.lines import words
from tests.support import IDLE_EDITOR, PROJECT, sbtool

PINNED = PROJECT / "tests" / "public_results"
GROUPS = ("general", "save", "starbound", "minecraft", "starmade")
COMMANDS = [
    ctx.command_path.removeprefix("sbtool ")
    for ctx in walk_commands()
    if not isinstance(ctx.command, click.Group)
]
TYPES = {dict: "object", list: "array", str: "string", int: "integer", float: "float", bool: "boolean"}


def label(scenario):
    (command,) = (name for name in COMMANDS if f"{scenario.line} ".startswith(f"{name} "))
    return f"{command} ({scenario.situation})"


CASES = [
    (group, label(scenario), scenario)
    for group in GROUPS
    for scenario in importlib.import_module(f"tests.commands.scenarios.{group}").SCENARIOS
]


@pytest.fixture(autouse=True)
def among_everyday_files(everyday_files, tmp_path, monkeypatch):
    """Unlike the package's own, this patches nothing inside sbtool."""
    monkeypatch.delenv("VISUAL", raising=False)
    monkeypatch.setenv("EDITOR", IDLE_EDITOR)
    with everyday_files.at(tmp_path / "work", monkeypatch):
        yield


@cache
def pins(group):
    found = {}
    for line in (PINNED / f"{group}.txt").read_text("utf-8").splitlines():
        name, fact = line.split(": ", 1)
        found.setdefault(name, []).append(fact)
    return found


def fields(value, data, path="$"):
    yield f"{path} {'null' if value is None else TYPES[type(value)]}"
    if path.endswith(data):
        return
    if isinstance(value, list):
        for item in value:
            yield from fields(item, data, f"{path}[]")
    elif isinstance(value, dict):
        is_map = f"{path}.*".endswith(data)
        for key, item in value.items():
            yield from fields(item, data, f"{path}.{'*' if is_map else key}")


def json_facts(text, data):
    lines = text.removesuffix("\n").split("\n")
    by_line = all(line.startswith("{") and line.endswith("}") for line in lines)
    yield "prints one object a line" if by_line else "prints one value"
    for document in lines if by_line else [text]:
        yield from fields(json.loads(document, parse_constant=pytest.fail), data)


def facts(scenario):
    for name in words(scenario.line):
        if name == "junk.bin" or name.startswith("taken"):
            Path(name).write_bytes(b"\xfejunk\x00" * 9)
    for line in scenario.after:
        sbtool(*words(line))
    for pattern in scenario.damage:
        file = min(path for path in Path().glob(pattern) if path.is_file())
        file.write_bytes(file.read_bytes()[: min(file.stat().st_size // 2, 600)])
    result = sbtool(*words(scenario.line), exit_code=None)
    yield f"exit {result.exit_code}"
    if scenario.prints and not result.stdout:
        yield "prints nothing"
    elif scenario.prints == "csv":
        yield f"columns {result.stdout.splitlines()[0]}"
    elif scenario.prints:
        yield from json_facts(result.stdout, scenario.data)


def holds(fact, present):
    """A null promises only that the field is there, since a later release may know its value."""
    if fact.endswith(" null"):
        return any(other.startswith(fact.removesuffix("null")) for other in present)
    return fact in present


@pytest.mark.parametrize(("group", "name", "scenario"), CASES, ids=[name for _, name, _ in CASES])
def test_no_result_has_changed_and_every_result_is_pinned(group, name, scenario):
    present = dict.fromkeys(facts(scenario))
    pinned = pins(group).get(name, [])

    gone = [fact for fact in pinned if not holds(fact, present)]
    new = [fact for fact in present if fact not in pinned]
    assert not gone, f"scripts that run `sbtool {scenario.line}` would break: {gone} became {new}"
    lines = "".join(f"{name}: {fact}\n" for fact in new)
    if os.environ.get("SBTOOL_ADD_PINS") == "1":
        with (PINNED / f"{group}.txt").open("a", encoding="utf-8", newline="\n") as file:
            file.write(lines)
    else:
        assert not new, f"add these to public_results/{group}.txt, or set SBTOOL_ADD_PINS=1:\n{lines}"


def test_every_command_has_a_scenario():
    assert sorted(set(COMMANDS) - {name.split(" (")[0] for _, name, _ in CASES}) == []


def test_every_pin_has_exactly_one_scenario():
    counts = Counter((group, name) for group, name, _ in CASES)

    assert [case for case, count in counts.items() if count > 1] == []
    assert [name for group in GROUPS for name in pins(group) if (group, name) not in counts] == []
