"""Running sbtool as a user does, finding the corpus of real files, and standing in for a game."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from sbtool.cli import cli

PROJECT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("SBTOOL_CORPUS") or PROJECT.parent / "shared" / "corpus")
SBTOOL = [sys.executable, "-m", "sbtool"]

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="no corpus of real files; set SBTOOL_CORPUS")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links, locks, modes or fork")


def sbtool(*arguments, stdin=None, exit_code=0):
    """Run a command in this process, and require its exit code (any, for None)."""
    result = CliRunner().invoke(cli, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert "internal error" not in result.stderr, result.stderr
    assert exit_code in (None, result.exit_code), f"exit {result.exit_code}: {result.stderr}"
    return result


def sbtool_json(*arguments, **options):
    """Run a command, and parse its output as strict JSON."""
    return json.loads(sbtool(*arguments, **options).stdout_bytes, parse_constant=pytest.fail)


def corpus_cases(game, *kinds):
    """Parameters `(path, expected)` for the real files of these kinds; one skipped case without a corpus."""
    if not CORPUS.is_dir():
        return [pytest.param(None, None, marks=needs_corpus)]
    expected = json.loads((CORPUS / game / "expected.json").read_text("utf-8"))
    return [
        pytest.param(CORPUS / game / name, facts, id=name)
        for name, facts in expected.items()
        if not kinds or facts["kind"] in kinds
    ]


@contextlib.contextmanager
def game_holding(lock_file, call="flock"):
    """Another process, since a record lock never keeps out the process that holds it."""
    script = f"from fcntl import *; import sys; f=open(sys.argv[1],'ab'); {call}(f,LOCK_EX); input('\\n')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-S", "-c", script, lock_file], **pipes) as game:
        game.stdout.readline()
        try:
            yield
        finally:
            game.communicate(b"\n")


def overwrite(path, offset, data):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(data)
