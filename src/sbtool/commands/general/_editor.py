"""Starting the user's text editor."""

import os
import re
import shlex
import sys
from pathlib import Path

import click

from sbtool.core.errors import RefusedError

_SPECIAL_TO_CMD = re.compile(r"[\s&|<>^(),;=]")


def run_editor(file: Path) -> None:
    try:
        if sys.platform == "win32":
            _run_on_windows(os.environ.get("VISUAL") or os.environ.get("EDITOR") or "notepad", file)
        else:
            click.edit(filename=str(file))
    except (click.ClickException, ValueError) as error:
        raise RefusedError(f"the editor failed ({error}), so nothing was changed") from None


def windows_words(setting: str) -> list[str]:
    """A backslash is part of a path, and so is an apostrophe unless one starts a word, as in Git Bash."""
    words = shlex.shlex(setting, posix=True)
    words.whitespace_split = True
    words.escape = words.commenters = ""
    words.quotes = "\"'" if re.search(r"(^|\s)'", setting) else '"'
    return list(words)


def _run_on_windows(setting: str, file: Path) -> None:
    import subprocess

    command = [*_with_program_found(windows_words(setting), setting), str(file)]
    try:
        if command[0].lower().endswith((".bat", ".cmd")):
            # cmd reads a batch file's arguments, and needs more of them quoted than a program does.
            line = " ".join(f'"{word}"' if _SPECIAL_TO_CMD.search(word) else word for word in command)
            exit_code = subprocess.call(line, shell=True)
        else:
            exit_code = subprocess.call(command)
    except OSError as error:
        raise click.ClickException(f"{setting}: {error.strerror}") from None
    if exit_code != 0:
        raise click.ClickException(f"{setting}: exit code {exit_code}")


def _with_program_found(words: list[str], setting: str) -> list[str]:
    """A path with spaces often comes without quotes, so the program may be several words long."""
    import shutil

    endings = tuple(filter(None, os.environ.get("PATHEXT", ".COM;.EXE;.BAT;.CMD").lower().split(";")))
    for count in range(1, len(words) + 1):
        name = " ".join(words[:count])
        # Beside code.cmd lies a `code` for other systems, which Windows cannot run.
        names = [name] if name.lower().endswith(endings) else [name + ending for ending in endings]
        if program := next(filter(None, map(shutil.which, names)), None):
            return [os.path.abspath(program), *words[count:]]
    raise click.ClickException(f"{setting}: no such program")
