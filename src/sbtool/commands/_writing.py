"""`-o`, `--force` and `--dry-run`, and telling the user what was written."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import click

from sbtool.commands._options import Callback, dry_run_option
from sbtool.core.safe_write import Destination, Written, check_destination, write_file
from sbtool.core.source import Source
from sbtool.output import streams
from sbtool.output.units import size_text

STDOUT = "-"


class Output(NamedTuple):
    """What the writing options asked for. `path` is None without `-o`."""

    path: str | None
    force: bool
    dry_run: bool

    def destination(self, original: Source | None = None) -> Destination:
        """Where a binary result goes. Without `-o` that is `original`, in place."""
        if self.path is None and original is not None:
            destination = Destination.in_place(original, self.dry_run)
        elif self.path is None or self.path == STDOUT:
            destination = Destination(Path("<stdout>"), dry_run=self.dry_run, stream=streams.binary_stdout())
        else:
            destination = Destination(Path(self.path), self.force, self.dry_run, original=original)
        check_destination(destination)
        return destination

    def folder(self) -> Destination:
        if self.path is None or self.path == STDOUT:
            raise click.UsageError("a folder cannot go to standard output; name one with -o")
        return Destination(Path(self.path), self.force, self.dry_run)

    def report(self, written: Written, detail: str | None = None) -> None:
        if self.path == STDOUT and not self.dry_run:
            return
        facts = ", ".join(filter(None, [size_text(written.size), detail]))
        backup = f"; the original is kept as {written.backup}" if written.backup else ""
        streams.say(f"{'Would write' if self.dry_run else 'Wrote'} {written.path} ({facts}){backup}")

    def send_text(self, pieces: Iterable[bytes], original: Source | None = None) -> None:
        """Stream text to standard output, or write it to the file of `-o`."""
        self._send(pieces, original, streams.write_text)

    def send_binary(self, pieces: Iterable[bytes], original: Source | None = None) -> None:
        self._send(pieces, original, streams.write_binary)

    def _send(
        self, pieces: Iterable[bytes], original: Source | None, to_stdout: Callable[[Iterable[bytes]], None]
    ) -> None:
        if self.path in (None, STDOUT):
            to_stdout(pieces)
        else:
            self.report(write_file(self.destination(original), pieces))


def _writing_options(
    description: str, required: bool = False, metavar: str = "FILE"
) -> Callable[[Callback], Callback]:
    def decorate(function: Callback) -> Callback:
        path_type = click.Path(allow_dash=True, readable=False)

        @click.option("-o", "--output", type=path_type, required=required, metavar=metavar, help=description)
        @click.option("--force", is_flag=True, help="Replace output that already exists.")
        @dry_run_option
        @functools.wraps(function)
        def with_output(*, output: str | None, force: bool, dry_run: bool, **arguments: Any) -> Any:
            return function(output=Output(output, force, dry_run), **arguments)

        return with_output

    return decorate


# Each passes an `Output` as `output`.
writes_file = _writing_options("The file to write, or - for standard output.", required=True)
writes_folder = _writing_options("The folder to write into.", required=True, metavar="FOLDER")
writes_in_place = _writing_options("Write the result here, and leave the original as it is.")
writes_stdout = _writing_options("Write to this file in place of standard output.")
