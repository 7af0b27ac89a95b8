"""The benchmark of growth leaves no command out, and can fail."""

import os

import click
import pytest

from benchmarks import scaling
from benchmarks.growth import lines, timing
from benchmarks.harness import Result
from scripts.generate_reference import walk_commands
from tests.support import posix_only

LINES = [*lines.STREAMING, *lines.HOLDING]


def test_every_command_is_measured():
    measured = [timing.command_of(lines.commands_of(line, 1)[-1]) for line in LINES]
    commands = [ctx for ctx in walk_commands() if not isinstance(ctx.command, click.Group)]

    assert len(commands) > 60
    assert [ctx.command_path for ctx in commands if ctx.command not in measured] == []


@pytest.mark.parametrize(
    ("large", "streams", "faults"),
    [
        (Result(1.4, 40), True, []),
        (Result(1.6, 30), False, ["time grows 16 times"]),
        (Result(1.0, 60), True, ["memory grows from 30 to 60 MB"]),
        (Result(1.0, 60), False, []),
    ],
)
def test_growth_of_time_fails_and_that_of_memory_where_a_command_streams(large, streams, faults):
    assert list(scaling.faults_of(Result(0.1, 30), large, streams)) == faults


@posix_only
@pytest.mark.exhaustive
@pytest.mark.parametrize("line", LINES)
def test_each_line_succeeds(line, tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    before, last = scaling.jobs_of(line, tmp_path, scaling.TINY)

    for job in (*before, last):
        timing.run_in(*job)

    assert "sbtool: " not in capfd.readouterr().err
