"""The list of changes before a write, and the words after it."""

from __future__ import annotations

from rich.text import Text

from sbtool.core.shell import command_line
from sbtool.ops.result import Result
from sbtool.output.browser.session import Review
from sbtool.output.escape import printable

_MOST_LISTED = 1000
_COLORS = {"added": "green", "removed": "red", "changed": "yellow"}


def review_text(review: Review, may_write: bool) -> Text:
    text = Text("\n")
    for fault in review.faults:
        text.append(f"Breaks a rule of the game: {printable(fault)}\n", "bold red")
    if not may_write:
        text.append("Fix or undo that first. Only `sbtool browse --unchecked` writes such a file.\n\n")
    for row in review.changes[:_MOST_LISTED]:
        text.append(f"{row['change']:8}", _COLORS[row["change"]])
        text.append(printable(row["path"]), "bold")
        text.append(f"  {printable(row['summary'])}\n")
    if len(review.changes) > _MOST_LISTED:
        text.append(f"and {len(review.changes) - _MOST_LISTED:,} more\n")
    for note in review.notes:
        text.append(f"\n{printable(note)}\n", "italic")
    return text


def written_text(result: Result) -> str:
    undo = [f"To undo this: {command_line(result.undo_command)}"] if result.undo_command else []
    warnings = [f"Warning: {warning}" for warning in result.warnings]
    return "\n".join(map(printable, [*result.lines, *warnings, *undo]))
