import sys
from collections import Counter

import click

from sbtool.commands._command import Command
from sbtool.commands._options import jobs_option, json_option, many_paths
from sbtool.core.errors import EXIT_IO, EXIT_NO
from sbtool.core.wording import count_text, join_present
from sbtool.documents.check import Status, Verdict, check_target
from sbtool.documents.walk import find_targets, map_targets
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.listing import print_json_line
from sbtool.output.progress import tracked

_COLORS = {"fault": "red", "note": "yellow", "next": "cyan", "sound": "green"}


@click.command("check", cls=Command)
@many_paths
@json_option
@jobs_option
def command(paths: tuple[str, ...], as_json: bool, jobs: int | None) -> None:
    """Report every fault in files and folders.

    A fault is damage; a note is an oddity that the game lives with. In folders, files of no known format are
    skipped, and sound ones only counted. With --json, each file is one object on a line of its own.

    The exit code is 0 without faults, 1 with faults, and 4 if a file cannot be read.

    \b
    Examples:
      sbtool check garden.world hero.player
      sbtool check damaged.world
      sbtool check . --json
    """
    targets = find_targets(paths)
    verdicts = tracked(map_targets(check_target, targets, jobs), "Checking", "files", len(targets))
    counts: Counter[Status] = Counter()
    for verdict, target in zip(verdicts, targets, strict=True):
        counts[verdict.status] += 1
        if as_json:
            _clear_progress()
            print_json_line(verdict.to_json())
        elif verdict.findings or target.named:
            _clear_progress()
            _print(verdict)
    if not as_json:
        streams.say(_totals(counts))
    if counts["unreadable"] or counts["damaged"]:
        raise click.exceptions.Exit(EXIT_IO if counts["unreadable"] else EXIT_NO)


def _clear_progress() -> None:
    if sys.stderr.isatty():
        click.echo("\r\x1b[K", nl=False, err=True)


def _print(verdict: Verdict) -> None:
    """A line for each finding, then one for each different next step."""

    def line(label: str, *parts: str) -> None:
        shown = streams.styled(label, fg=_COLORS[label], bold=True)
        streams.write_line(": ".join([printable(verdict.file), shown, *map(printable, filter(None, parts))]))

    if verdict.status == "sound":
        line("sound")
    for finding in verdict.findings:
        line(finding.severity, finding.place, finding.problem)
    for advice in dict.fromkeys(filter(None, (finding.advice for finding in verdict.findings))):
        line("next", advice)


def _totals(counts: Counter[Status]) -> str:
    statuses: tuple[Status, ...] = ("sound", "damaged", "unreadable")
    found = ", ".join(f"{counts[status]:,} {status}" for status in statuses if counts[status])
    checked = join_present(": ", f"Checked {count_text(counts.total() - counts['skipped'], 'file')}", found)
    return f"{checked}; skipped {counts['skipped']:,} of no known format" if counts["skipped"] else checked
