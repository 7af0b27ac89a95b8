"""The verdicts of `check` in words: file by file, or grouped by cause."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.escape import printable
from sbtool.core.wording import count_text, join_present
from sbtool.documents.findings import Finding
from sbtool.output import streams
from sbtool.output.grouping import Group, pattern_of

if TYPE_CHECKING:
    from sbtool.documents.check import Verdict

_LABELS = ("fault", "warning", "note")
_AT_RISK = "intact but at odds with the installed mods"


class _Entry(NamedTuple):
    file: str
    label: str
    finding: Finding

    def line(self) -> str:
        return _line(self.file, self.label, self.finding.place, self.finding.problem)


def status_of(verdict: Verdict) -> str:
    """The status in words. A file that the game would not take as it is does not pass for sound."""
    return _AT_RISK if verdict.warnings and verdict.status == "sound" else verdict.status


def lines_of_file(verdict: Verdict) -> Iterator[str]:
    """Yield a line for each finding, then one for each different next step."""
    if status_of(verdict) == "sound":
        yield _line(verdict.file, "sound")
    entries = list(_entries(verdict))
    yield from (entry.line() for entry in entries)
    for advice in dict.fromkeys(filter(None, (entry.finding.advice for entry in entries))):
        yield _line(verdict.file, "next", advice)


def closing_lines(counts: Counter[str]) -> Iterator[str]:
    """Sum up the number of files of each `status_of`."""
    yield _totals(counts)
    if counts[_AT_RISK]:
        yield "The warnings leave the exit code alone; with --assets they count as faults"


def _totals(counts: Counter[str]) -> str:
    statuses = ("sound", _AT_RISK, "damaged", "unreadable")
    found = ", ".join(f"{counts[status]:,} {status}" for status in statuses if counts[status])
    checked = join_present(": ", f"Checked {count_text(counts.total() - counts['skipped'], 'file')}", found)
    return f"{checked}; skipped {counts['skipped']:,} of no known format" if counts["skipped"] else checked


class FindingsByCause:
    """The findings of any number of files, in one group for each cause."""

    def __init__(self) -> None:
        self._groups: dict[tuple[int, int, object], Group[_Entry]] = defaultdict(Group)

    def add(self, verdict: Verdict) -> None:
        for entry in _entries(verdict):
            cause, problem = entry.finding.cause, entry.finding.problem
            key = _LABELS.index(entry.label), cause.rank if cause else 0, cause or pattern_of(problem)
            self._groups[key].add(entry, entry.file, problem)

    def lines(self) -> Iterator[str]:
        """Yield the groups, the gravest first. Each advice comes once, after the last group that has it."""
        groups = [self._groups[key] for key in sorted(self._groups, key=lambda key: key[:2])]
        advised: dict[str | None, list[_Entry]] = defaultdict(list)
        last = {}
        for group in groups:
            for entry in group.examples:
                advised[entry.finding.advice].append(entry)
                last[entry.finding.advice] = group
        for group in groups:
            yield from _lines_of_group(group)
            for advice in dict.fromkeys(entry.finding.advice for entry in group.examples):
                if advice and last[advice] is group:
                    first, *others = {entry.file for entry in advised[advice]}
                    is_of_one = not others and (group.is_whole or first in advice)
                    yield _line(first if is_of_one else "", "next", advice)


def _lines_of_group(group: Group[_Entry]) -> Iterable[str]:
    if group.is_whole:
        return [entry.line() for entry in group.examples]
    _, label, first = group.examples[0]
    heading = first.cause.text if first.cause else group.shared_text
    examples = [
        printable(join_present(": ", file, finding.place, _beyond(finding.problem, heading)))
        for file, _, finding in group.examples
    ]
    return group.lines(_line("", label, heading), "time", examples)


def _beyond(problem: str, heading: str) -> str:
    """A problem without the clauses that its heading has."""
    said = heading.split("; ")
    return "; ".join(clause for clause in problem.split("; ") if clause not in said)


def _entries(verdict: Verdict) -> Iterator[_Entry]:
    yield from (_Entry(verdict.file, finding.severity, finding) for finding in verdict.findings)
    yield from (_Entry(verdict.file, "warning", finding) for finding in verdict.warnings)


def _line(file: str, label: str, *parts: str) -> str:
    return join_present(": ", printable(file), streams.label(label), *map(printable, parts))
