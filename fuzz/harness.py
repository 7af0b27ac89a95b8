"""Running one command on one mutated file, and judging the outcome.

A command may succeed, or end with one of sbtool's own errors. Anything else leaves here as an exception.
"""

import contextlib
import io
import json
import shlex
import shutil
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import click

from sbtool.cli import cli
from sbtool.core.errors import SbtoolError

#: Commands write only here. It is emptied before each trial.
OUT = Path("out")
#: The unchanged copy of the file under trial.
SOUND = Path("sound")


class Finding(AssertionError):
    """A command ended normally, and yet broke a promise."""


class Outcome(NamedTuple):
    exit_code: int
    stdout: bytes
    stderr: str


def run(command, file=None, text=None):
    """Run a command line, in which FILE stands for `file`, SOUND for its unchanged copy, TEXT for `text`."""
    names = {"FILE": file, "SOUND": file and SOUND / Path(file).name, "TEXT": text}
    arguments = [str(names.get(word, word)) for word in shlex.split(command)]
    stdout, stderr = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    with (
        contextlib.redirect_stdout(stdout),
        contextlib.redirect_stderr(stderr),
        warnings.catch_warnings(action="error", category=RuntimeWarning),
    ):
        try:
            exit_code = cli.main(["--debug", *arguments], "sbtool", standalone_mode=False) or 0
        except (SbtoolError, click.ClickException, OSError) as error:
            exit_code = getattr(error, "exit_code", 4)
            print(error, file=stderr)
        stdout.flush()
    outcome = Outcome(exit_code, stdout.buffer.getvalue(), stderr.getvalue())
    if exit_code == 0 and "--json" in arguments and outcome.stdout:
        json.loads(outcome.stdout.decode(), parse_constant=_refuse_constant)
    return outcome


def _refuse_constant(name):
    raise Finding(f"{name} is not JSON")


def round_trip(dump, encode, content=bytes):
    """An action: what `dump` prints without a complaint, `encode` must turn into the same `content`."""

    def action(file):
        dumped = run(dump, file)
        if dumped.exit_code or dumped.stderr:
            return dumped
        (OUT / "dump").write_bytes(dumped.stdout)
        copy = OUT / file.name
        encoded = run(f"{encode} out/dump -o FILE", copy)
        if encoded.exit_code:
            raise Finding(f"`{encode}` refuses what `{dump}` printed", encoded.stderr)
        if content(copy.read_bytes()) != content(file.read_bytes()):
            raise Finding(f"`{dump}`, then `{encode}`, changes the file")
        return encoded

    return action


def writes_sound_file(command, check="check", keeps_faults=False):
    """An action: if `command` writes a file and reports success, `check` must accept the file.

    An edit `keeps_faults`, so that holds for it only if its input was sound.
    """

    def action(file):
        result = OUT / file.name
        outcome = run(f"{command} -o {result}", file)
        if outcome.exit_code == 0 and result.exists() and (checked := run(f"{check} FILE", result)).exit_code:
            if keeps_faults and run(f"{check} FILE", file).exit_code:
                return outcome
            raise Finding(f"`{command}` writes what `{check}` refuses", checked.stdout, checked.stderr)
        return outcome

    return action


#: What the general commands do with a file of any kind.
READING = (
    "info FILE",
    "info FILE --json",
    "dump FILE",
    "check FILE --json -j 1",
    "get FILE {} --json",
    "diff SOUND FILE -j 1",
    "diff FILE SOUND --json -j 1",
    "find -i e FILE --json -j 1",
    "find 1 FILE -j 1",
)


class Case(NamedTuple):
    """Bytes to mutate: a whole sample file, or something inside one."""

    file: Path
    #: Which bytes of the file these are; empty for all.
    layer: str
    seed: bytes
    #: Makes the whole file around a mutated seed, with every length and checksum right.
    wrap: Callable[[bytes], bytes]
    #: Command lines, or functions that take the file and give an outcome.
    actions: Sequence[str | Callable[[Path], Outcome]]

    def attempt(self, action, data):
        """Put `data` into the file, run one action, and restore the file. None if `data` cannot be stored."""
        for folder in (OUT, SOUND):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
        try:
            content = self.wrap(data)
        except SbtoolError:
            return None
        kept = self.file.replace(SOUND / self.file.name)
        try:
            self.file.write_bytes(content)
            return run(action, self.file) if isinstance(action, str) else action(self.file)
        finally:
            kept.replace(self.file)
