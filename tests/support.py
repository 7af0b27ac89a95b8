"""Running sbtool as a user does, finding the corpus of real files, and standing in for a game."""

import ast
import contextlib
import ctypes
import importlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from sbtool.cli import cli

PROJECT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("SBTOOL_CORPUS") or PROJECT.parent / "shared" / "corpus")
SBTOOL = [sys.executable, "-m", "sbtool"]

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="no corpus of real files; set SBTOOL_CORPUS")
WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")
#: For $EDITOR: a program that changes nothing.
IDLE_EDITOR = "cmd /c rem" if WINDOWS else "true"

posix_only = pytest.mark.skipif(WINDOWS, reason="Windows has no such modes, owners, signals or shell")
windows_only = pytest.mark.skipif(not WINDOWS, reason="needs Windows; `make test-windows` runs it")


needs_jq = pytest.mark.skipif(
    not shutil.which("jq"), reason="Wine lacks jq" if WINE else "jq is not installed"
)


def wine_lacks(what):
    return pytest.mark.skipif(WINE, reason=f"Wine lacks {what}")


def peer(module):
    """Import another tool. Without it the test is skipped, or fails where SBTOOL_NEEDS_PEERS is set."""
    if os.environ.get("SBTOOL_NEEDS_PEERS"):
        return importlib.import_module(module)
    return pytest.importorskip(module)


def _can_link():
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(OSError):
        os.symlink("target", os.path.join(folder, "link"))
        return os.path.islink(os.path.join(folder, "link"))
    return False


needs_links = pytest.mark.skipif(
    WINDOWS and not _can_link(),
    reason="Wine lacks symbolic links" if WINE else "symbolic links need Windows' developer mode",
)


def sbtool(*arguments, stdin=None, exit_code=0):
    """Run a command in this process, and require its exit code (any, for None)."""
    result = CliRunner().invoke(cli, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert "internal error" not in result.stderr, result.stderr
    assert exit_code in (None, result.exit_code), f"exit {result.exit_code}: {result.stderr}"
    return result


def sbtool_json(*arguments, **options):
    """Run a command, and parse its output as strict JSON."""
    return json.loads(sbtool(*arguments, **options).stdout_bytes, parse_constant=pytest.fail)


def undo_as_told(result, *options, **expected):
    """Run the undo that a change has printed, in words or as JSON."""
    if told := re.search("To undo this: (.*)", result.stderr):
        words = [word.strip("\"'") for word in shlex.split(told[1], posix=not WINDOWS)]
    else:
        data = json.loads(result.stdout_bytes)
        words = (data[0] if isinstance(data, list) else data)["undo_command"]
    assert words[:2] == ["sbtool", "undo"]
    return sbtool(*words[1:], *options, **expected)


def imported_names(tree):
    """The full name of all that a parsed module imports, also in functions."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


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


# "flock" is how Starbound locks, and "lockf" how Java does.
_POSIX_HOLDER = "from fcntl import *; file = open(path, 'ab'); {}(file, LOCK_EX)"
_WINDOWS_HOLDERS = {
    "flock": "from _winapi import *; CreateFile(path, GENERIC_READ | GENERIC_WRITE, 0, 0, 4, 0, 0)",
    "lockf": "from msvcrt import *; f = open(path, 'ab'); f.seek(0); locking(f.fileno(), LK_NBLCK, 99)",
}


@contextlib.contextmanager
def game_holding(lock_file, call="flock"):
    """Another process, since a record lock never keeps out the process that holds it."""
    holder = _WINDOWS_HOLDERS[call] if WINDOWS else _POSIX_HOLDER.format(call)
    script = f"import sys; path = sys.argv[1]; {holder}; input('held\\n')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-S", "-c", script, lock_file], **pipes) as game:
        assert game.stdout.readline().strip() == b"held"
        try:
            yield
        finally:
            game.communicate(b"\n")


def overwrite(path, offset, data):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(data)


def calls_made(work):
    """How many functions `work()` calls: a measure of its cost that no busy machine changes."""
    count = 0

    def note(frame, event, argument):
        nonlocal count
        count += event in ("call", "c_call")

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        work()
    finally:
        sys.setprofile(before)
    return count
