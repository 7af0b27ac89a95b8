"""What an operation gives back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sbtool.core.errors import SbtoolError

#: What messages call standard output.
STDOUT_NAME = Path("<stdout>")


class Result:
    """What an operation did, or in a dry run would do. `result["name"]` is a field of its JSON."""

    def __init__(self) -> None:
        #: What was done, in sentences for people.
        self.lines: list[str] = []
        #: The fields of the command's `--json`, less the three that every change has.
        self.facts: dict[str, Any] = {}
        #: The single changes, for an operation that lists them.
        self.rows: Sequence[Mapping[str, Any]] | None = None
        #: Each file that was written or removed.
        self.files: list[Path] = []
        self.warnings: list[str] = []
        #: Why the operation had to go on past some of its input.
        self.errors: list[SbtoolError | OSError] = []
        #: Whether the answer is no, as when something stays damaged.
        self.is_no = False
        self.dry_run = False
        #: The command that takes the change back, or None if nothing was replaced.
        self.undo_command: list[str] | None = None
        #: What the library was to write, if it was given no `output`.
        self.data: bytes | None = None
        #: Whether that has gone to standard output, which then has no place for JSON.
        self.is_streamed = False

    @property
    def ok(self) -> bool:
        """Whether the command would exit with 0."""
        return not (self.is_no or self.errors)

    def __getitem__(self, name: str) -> Any:
        return self.to_json()[name]

    def __str__(self) -> str:
        return "\n".join(self.lines)

    def __repr__(self) -> str:
        return f"<Result {self.to_json()}>"

    def to_json(self) -> dict[str, Any]:
        shared = {"dry_run": self.dry_run, "warnings": self.warnings, "undo_command": self.undo_command}
        return {**self.facts, **shared}
