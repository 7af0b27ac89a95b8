"""Findings and changes on a terminal, where they are grouped by cause."""

import json

import pytest

from sbtool.documents.check import Verdict
from sbtool.documents.findings import Cause, Finding
from sbtool.output import streams
from sbtool.output.check_report import FindingsByCause
from sbtool.output.grouping import pattern_of
from tests.samples import modded
from tests.support import sbtool


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr(streams, "is_terminal", lambda: True)


@pytest.fixture
def game(tmp_path):
    """An install whose five planets each name twenty kinds of weather that no mod defines."""
    game = modded.write_install(tmp_path / "Starbound")
    metadata = modded.planet_metadata(["rain", *(f"storm{letter}" for letter in "abcdefghijklmnopqrst")])
    for number in range(5):
        modded.write_world(game / f"storage/universe/{number}_0_0_1.world", [], metadata)
    return game


def grouped(*findings_by_file):
    groups = FindingsByCause()
    for number, findings in enumerate(findings_by_file):
        groups.add(Verdict(f"f{number}", None, "damaged", findings))
    return list(groups.lines())


def test_one_fault_comes_before_many_notes_that_differ_only_in_numbers():
    notes = [
        [Finding("note", f"chunk {n},0", f"it lacks {n + 999:,} of 4096 bytes", "wait")] for n in range(179)
    ]

    assert grouped(*notes, [Finding("fault", "offset 0x10", "it is cut short", "mend it")]) == [
        "f179: fault: offset 0x10: it is cut short",
        "f179: next: mend it",
        "note: it lacks ... of 4096 bytes (179 times in 179 files)",
        "  f0: chunk 0,0: it lacks 999 of 4096 bytes",
        "  f1: chunk 1,0: it lacks 1,000 of 4096 bytes",
        "  f2: chunk 2,0: it lacks 1,001 of 4096 bytes",
        "  and 176 more; --verbose lists them all",
        "next: wait",
    ]


def test_causes_are_ranked_and_their_examples_differ():
    lost, hidden = Cause("it is dropped", 2), Cause("it is hidden", 1)
    findings = [Finding("fault", "", f"no {name}; it is dropped", None, lost) for name in "aaaabc"]

    assert grouped(findings, [Finding("fault", "", "no d", None, hidden)])[:5] == [
        "f1: fault: no d",
        "fault: it is dropped (6 times in 1 file)",
        "  f0: no a",
        "  f0: no b",
        "  f0: no c",
    ]


def test_words_tell_causes_apart_and_numbers_and_quotes_do_not():
    assert pattern_of('block 0x1f at -3,4 has "a"') == pattern_of('block 7 at 12,-1 has "b c"')
    assert pattern_of("the game's ship's gone") != pattern_of("the game's planet's gone")


def test_text_from_a_save_cannot_steer_the_terminal():
    lines = grouped([Finding("fault", "\x1b[2J", "\x1b[2J", "\x1b[2J")] * 4)

    assert len(lines) == 6 and "\x1b" not in "".join(lines)


@pytest.mark.parametrize("command", [("check",), ("mods", "clean", "--dry-run")])
def test_a_terminal_gets_groups_and_all_else_gets_everything(game, command, monkeypatch):
    def run(*options):
        return sbtool(*command, game / "storage", "--assets", game, "-j", 1, *options, exit_code=None)

    piped = run()
    monkeypatch.setattr(streams, "is_terminal", lambda: True)
    monkeypatch.setenv("COLUMNS", "400")
    short = run()

    assert [each.stdout.count("weather storm") for each in (piped, run("--verbose"), run("--json"))] == [
        100
    ] * 3
    assert short.stdout.count("weather storm") <= 3 and short.exit_code == piped.exit_code
    assert "in 5 files)" in short.stdout and "  and 97 more; --verbose lists them all" in short.stdout


def test_a_group_of_changes_names_what_is_removed(game, terminal):
    shown = sbtool("mods", "clean", game / "storage", "--dry-run", "-j", 1).stdout

    assert "weather storma, stormb, stormc, stormd, storme and 15 more (100 changes in 5 files)" in shown


def test_the_json_of_a_finding_has_no_cause(game):
    rows = map(json.loads, sbtool("check", game, "--assets", game, "--json", exit_code=1).stdout.splitlines())

    fields = {tuple(finding) for row in rows for finding in row["findings"]}
    assert fields == {("severity", "place", "problem", "advice")}


def test_the_gravest_changes_come_first(game, terminal):
    metadata = modded.planet_metadata(environmentStatusEffects=["itchy"])
    modded.write_world(game / "storage/universe/9_0_0_1.world", [], metadata)

    shown = sbtool("mods", "clean", game / "storage", "--dry-run", "-j", 1).stdout

    assert shown.index("itchy") < shown.index("storma")


def test_warnings_of_what_is_left_are_grouped(game, terminal):
    for number in range(6):
        content = modded.character() | {"uuid": str(number) * 32}
        content["identity"]["species"] = "moth"
        modded.write_player(game / f"storage/player/{content['uuid']}.player", content)

    def warnings(*options):
        return sbtool("mods", "clean", game / "storage", "--dry-run", "-j", 1, *options, exit_code=1).stderr

    assert warnings().count("hide the character") == 1 and " in 6 files)" in warnings()
    assert warnings("--verbose").count("hide the character") >= 6
