"""Real processes, with terminals, closed pipes, missing streams and Ctrl-C."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

from sbtool.output import streams
from tests.commands.lines import words
from tests.samples import starbound
from tests.support import SBTOOL, WINDOWS, posix_only, sbtool, sbtool_json

# On sixty a's and something else, this takes longer than any test may wait.
ENDLESS = "^(a+)+$|diamond"


@pytest.fixture
def narrow_terminal(monkeypatch):
    monkeypatch.setattr(streams, "is_terminal", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture
def busy_search():
    """A `find` that has printed its first rows, and whose workers are far from done."""
    starbound.write_player(Path("rich.player"), {"bag": ["diamond"] * 5000})
    starbound.write_player(Path("slow.player"), {"name": "a" * 60 + "!"})
    arguments = ["find", "-E", ENDLESS, "rich.player", "slow.player", "slow.player", "-j2"]
    with subprocess.Popen(
        [*SBTOOL, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=None if WINDOWS else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        yield process
        if process.poll() is None:
            process.kill() if WINDOWS else os.killpg(process.pid, signal.SIGKILL)


def test_head_ends_a_search_without_waiting_for_its_workers(busy_search):
    busy_search.stdout.close()

    assert (busy_search.wait(30), busy_search.stderr.read()) == (141, b"")


@posix_only
def test_ctrl_c_ends_a_search_and_its_workers_silently(busy_search):
    os.killpg(busy_search.pid, signal.SIGINT)

    assert (busy_search.communicate(timeout=30)[1], busy_search.returncode) == (b"", 130)


@pytest.mark.parametrize(
    "line",
    [
        "info hero.player",
        "check hero.player",
        "nbt dump level.dat --color always",
        "btree ls garden.world --format table",
        "btree compact garden.world -o -",
        "pak cat lantern.pak recipes/lantern.recipe",
        "--help",
    ],
)
def test_every_kind_of_output_ends_silently_at_a_closed_pipe(line):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*SBTOOL, *words(line)], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)

    assert (done.returncode, done.stderr) == (141, b"")


@posix_only
def test_a_change_tells_its_undo_although_its_listing_meets_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    line = words("find diamond hero.player --replace ruby --format csv")
    done = subprocess.run([*SBTOOL, *line], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)

    assert done.returncode == 141
    assert done.stderr.startswith("To undo this: sbtool undo ")


@posix_only
def test_a_process_without_standard_streams_does_its_work():
    line = [*SBTOOL, *words("world dump ship.shipworld -o out")]

    assert subprocess.run(line, preexec_fn=lambda: os.closerange(0, 3)).returncode == 0
    assert Path("out").read_bytes() == Path("ship.json").read_bytes()


@pytest.mark.parametrize("setting", ["PYTHONIOENCODING=ascii", "PYTHONIOENCODING=cp1252", "LC_ALL=C"])
def test_tables_and_messages_get_through_any_console(setting):
    done = subprocess.run(
        [*SBTOOL, "find", "旅人", "hero.player", "旅.player", "-j1", "--format", "table"],
        env={**os.environ, **dict([setting.split("=")])},
        capture_output=True,
    )

    assert "Zoë 旅人" in done.stdout.decode()
    assert done.stderr.endswith(b".player: No such file or directory" + os.linesep.encode())


@pytest.mark.parametrize(
    ("line", "copied"),
    [
        ("find diamond storage garden.world survival", ["file", "path", "value"]),
        ("diff storage/player survival", ["file"]),
        ("world entities garden.world", ["name"]),
        ("universe planets universe.chunks", ["name"]),
        ("world tiles garden.world --rect 60,100,2,1", ["dungeon_id"]),
    ],
)
def test_a_narrow_terminal_breaks_nothing_that_is_to_be_copied(line, copied, narrow_terminal):
    shown = sbtool(*words(line), exit_code=None).stdout

    assert max(map(len, shown.splitlines())) <= 80
    for row in sbtool_json(*words(line), "--json", exit_code=None):
        assert all(str(row[field]) in shown for field in copied)


@pytest.mark.parametrize(
    "line", ["find diamond", "info --jsno x", "world dumb", "world tiles x --region 1", "set hero.player a"]
)
def test_wrong_usage_is_told_like_any_other_error(line):
    problem, hint = sbtool(*words(line), exit_code=2).stderr.splitlines()

    assert problem.startswith("sbtool: ")
    assert hint.startswith(f"hint: the form is `sbtool {line.split()[0]} ")
