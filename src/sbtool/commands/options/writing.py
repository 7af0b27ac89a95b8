"""`-o`, `--force` and `--dry-run`, and telling the user what was written."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import click

from sbtool.commands.base.paths import OUTPUT
from sbtool.commands.options.common import Callback, dry_run_option
from sbtool.core.errors import RefusedError
from sbtool.core.files.safe_write import (
    Destination,
    Written,
    check_destination,
    is_same_file,
    require_writable_folder,
    write_file,
)
from sbtool.core.files.source import Source
from sbtool.core.wording import join_present, size_text
from sbtool.output import streams

STDOUT = "-"
_STDOUT_NAME = Path("<stdout>")


class Output(NamedTuple):
    """What the writing options asked for. `path` is None without `-o`."""

    path: str | None
    force: bool
    dry_run: bool

    @property
    def is_stdout(self) -> bool:
        return self.path in (None, STDOUT)

    def destination(self, original: Source | None = None) -> Destination:
        """Where a new version of `original` goes. Without `-o` that is `original`, in place."""
        if self.path is None and original is not None:
            destination = Destination.in_place(original, self.dry_run)
        elif self.path is None or self.path == STDOUT:
            stream = sys.stdout.buffer if self.dry_run else streams.binary_stdout()
            destination = Destination(_STDOUT_NAME, dry_run=self.dry_run, stream=stream, original=original)
        elif self.path.endswith(("/", os.sep)):
            raise RefusedError(f"{self.path}: is the name of a folder", "name a file to write")
        else:
            destination = Destination(Path(self.path), self.force, self.dry_run, original=original)
        check_destination(destination)
        return destination

    def apart_from(self, source: Source | None) -> Destination:
        """Where something made from `source` goes, such as its dump or a picture, which never replaces it."""
        if source and self.path and not self.is_stdout and is_same_file(Path(self.path), source):
            raise RefusedError(f"{self.path}: is the input, and would be lost", "name another file with -o")
        return self.destination(source)

    def folder(self, source: Source | None) -> Destination:
        if self.path is None or self.path == STDOUT:
            raise click.UsageError("a folder cannot go to standard output; name one with -o")
        path = Path(self.path)
        require_writable_folder(next(filter(Path.exists, [path, *path.resolve().parents])), path)
        return Destination(path, self.force, self.dry_run, original=source)

    def require_room_for_json(self, as_json: bool) -> None:
        if as_json and self.path == STDOUT:
            raise click.UsageError("--json and -o - cannot share standard output")

    def report(self, written: Written, detail: str | None = None) -> None:
        if self.path == STDOUT and not self.dry_run:
            return
        facts = join_present(", ", size_text(written.size), detail)
        backup = f"; the original is kept as {written.backup}" if written.backup else ""
        if written.is_removed:
            streams.say(f"{'Would remove' if self.dry_run else 'Removed'} {written.path}{backup}")
        else:
            streams.say(f"{'Would write' if self.dry_run else 'Wrote'} {written.path} ({facts}){backup}")
        for companion in written.companions:
            self.report(companion)

    def send_text(self, pieces: Iterable[bytes], source: Source | None) -> None:
        """Stream text to standard output, or write it to the file of `-o`."""
        self.send(pieces, source, streams.write_text)

    def send_binary(self, pieces: Iterable[bytes], source: Source | None) -> None:
        self.send(pieces, source, streams.write_binary)

    def send(
        self, pieces: Iterable[bytes], source: Source | None, to_stdout: Callable[[Iterable[bytes]], None]
    ) -> None:
        if not self.is_stdout:
            self.report(write_file(self.apart_from(source), pieces))
        elif self.dry_run:
            self.report(Written(_STDOUT_NAME, sum(map(len, pieces))))
        else:
            to_stdout(pieces)


def _writing_options(
    description: str, required: bool = False, metavar: str = "FILE"
) -> Callable[[Callback], Callback]:
    def decorate(function: Callback) -> Callback:
        @click.option("-o", "--output", type=OUTPUT, required=required, metavar=metavar, help=description)
        @click.option("--force", is_flag=True, help="Replace output that already exists.")
        @dry_run_option
        @functools.wraps(function)
        def with_output(*, output: str | None, force: bool, dry_run: bool, **arguments: Any) -> Any:
            if force and output is None:
                streams.warn("--force does nothing without -o")
            return function(output=Output(output, force, dry_run), **arguments)

        return with_output

    return decorate


# Each passes an `Output` as `output`.
writes_file = _writing_options("The file to write, or - for standard output.", required=True)
writes_folder = _writing_options("The folder to write into.", required=True, metavar="FOLDER")
writes_in_place = _writing_options("Write the result here, and leave the original as it is.")
writes_stdout = _writing_options("Write to this file in place of standard output.")
