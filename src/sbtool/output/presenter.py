"""The command line's side of an operation: what it says while it runs, and its result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import IO, TYPE_CHECKING

from sbtool.core.errors import UsageError
from sbtool.ops.context import Frontend
from sbtool.output import streams
from sbtool.output.progress import progress

if TYPE_CHECKING:
    from sbtool.ops.result import Result


class Presenter(Frontend):
    say = staticmethod(streams.say)
    warn = staticmethod(streams.warn)
    fail = staticmethod(streams.report)
    progress = staticmethod(progress)
    send_text = staticmethod(streams.write_text)

    def __init__(self, style: str | None) -> None:
        """`style` is that of a listing, or None for words."""
        self._style = style

    def send_content(self, pieces: Iterable[bytes]) -> None:
        self._require_no_json()
        streams.write_file_content(pieces)

    def binary_stream(self) -> IO[bytes]:
        self._require_no_json()
        return streams.binary_stdout()

    def present(self, result: Result, columns: Sequence[str] = ()) -> None:
        """Print a result as JSON, or in words. With `columns`, its rows are a listing."""
        is_json = self._style in ("json", "jsonl")
        if not result.is_streamed and (is_json or (columns and result.rows is not None)):
            self._print_data(result, columns)
        if not is_json:
            for line in result.lines:
                streams.say(line)
        if result.undo_command and not is_json:
            from sbtool.core.shell import command_line

            streams.say(f"To undo this: {command_line(result.undo_command)}")

    def _print_data(self, result: Result, columns: Sequence[str]) -> None:
        from sbtool.output.listing import print_json_line, print_rows

        if not columns or result.rows is None:
            print_json_line(result.to_json())
            return
        # The JSON of a listing is its rows, so each of those has the fields that every change has.
        shared = {name: value for name, value in result.to_json().items() if name not in result.facts}
        print_rows(({**row, **shared, **row} for row in result.rows), columns, self._style)

    def _require_no_json(self) -> None:
        if self._style == "json":
            raise UsageError("--json and the file cannot share standard output", "name a file with -o")
