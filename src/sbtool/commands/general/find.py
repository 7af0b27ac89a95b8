from collections.abc import Iterator
from pathlib import Path

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.options.common import (
    TEXT,
    dry_run_option,
    jobs_option,
    listing_options,
    many_paths,
    unchecked_option,
)
from sbtool.commands.options.each import Each, only_option, skip_backups_option, snapshot_option
from sbtool.core.errors import NotFoundError, SbtoolError
from sbtool.core.values import Value
from sbtool.documents.find.needle import Needle
from sbtool.documents.find.search import FileMatches, Query, search_paths
from sbtool.output import streams
from sbtool.output.listing import print_rows
from sbtool.output.progress import tracked

_COLUMNS = ("file", "path", "value", "position", "holder", "world")
_FIRST_OF_SEVERAL = (
    "a row gives the first such block of its section or schematic; `sbtool minecraft blocks` lists each"
)


@click.command("find", cls=Command)
@click.argument("pattern")
@many_paths
@click.option("-E", "--regex", is_flag=True, help="PATTERN is a regular expression.")
@click.option("-i", "--ignore-case", is_flag=True, help="Match capital and small letters alike.")
@click.option("-x", "--exact", is_flag=True, help="Match whole keys and strings only.")
@click.option("--keys", is_flag=True, help="Search keys only.")
@click.option("--values", is_flag=True, help="Search values only.")
@only_option
@skip_backups_option
@click.option(
    "--replace", "replacement", type=TEXT, metavar="TEXT", help="Put this in the place of each match."
)
@snapshot_option
@unchecked_option
@dry_run_option
@jobs_option
@listing_options
def command(
    pattern: str,
    paths: tuple[str, ...],
    regex: bool,
    ignore_case: bool,
    exact: bool,
    keys: bool,
    values: bool,
    only: tuple[str, ...],
    skip_backups: bool,
    replacement: str | None,
    store: Path | None,
    unchecked: bool,
    dry_run: bool,
    jobs: int | None,
    style: str | None,
) -> None:
    """Search the keys and values of files and folders.

    Each match comes with its path for `get` and, where there is one, its position in the world and what holds
    it. A plain PATTERN that is a number also matches numbers equal to it, and a UUID is found where it is
    stored as four ints or two longs too. If nothing matches, the exit code is 1.

    --replace rewrites the keys and values that match; with -E, \\1 is the first group. A folder's files
    change together, and one snapshot undoes it. The game's own backups are then left alone.

    \b
    Examples:
      sbtool find diamond garden.world hero.player
      sbtool find minecraft:diamond survival --exact --json
      sbtool find -iE 'torch|lantern' lantern.pak --values
      sbtool find diamond storage --exact --replace solariumstar --dry-run
    """
    query = Query(Needle(pattern, regex, ignore_case, exact), keys or not values, values or not keys)
    if replacement is None and (dry_run or unchecked or store):
        raise click.UsageError("--dry-run, --unchecked and --store are for --replace")
    hint = _hint(pattern, regex, ignore_case)
    with Batch() as batch:
        if replacement is None:
            total, results = search_paths(query, paths, jobs, only, skip_backups)
            _list_matches(tracked(results, "Searching", "files", total), pattern, hint, style, batch)
            return
        from sbtool.commands.general._replacing import replace_in
        from sbtool.documents.find.replacing import Replacing
        from sbtool.saves.editing import FolderEdit

        query.needle.require_usable(replacement)
        note = f"before replacing {pattern} by {replacement}"
        edit = FolderEdit(Replacing(query, replacement).apply, "replace", note, unchecked)
        if not replace_in(paths, edit, Each(only, jobs, store), dry_run, style, batch):
            batch.fail(NotFoundError(f"nothing matches {pattern}", hint))


def _list_matches(
    results: Iterator[FileMatches], pattern: str, hint: str | None, style: str | None, batch: Batch
) -> None:
    problems: list[SbtoolError | OSError] = []
    remarks: dict[str, None] = {}
    notes: dict[str, None] = {}

    def rows() -> Iterator[dict[str, Value]]:
        for found in results:
            for row in found.rows:
                yield row
                if row.get("blocks", 0) > 1:
                    notes[_FIRST_OF_SEVERAL] = None
            problems.extend(found.problems)
            remarks.update(dict.fromkeys(found.remarks))

    count = print_rows(rows(), _COLUMNS, style, {"position": _rounded_position})
    # What could not be read comes last, where it neither hides the matches nor scrolls away.
    for problem in problems:
        batch.fail(problem)
    if not count:
        batch.fail(NotFoundError(f"nothing matches {pattern}", "; ".join(remarks) or hint))
    elif ":" in pattern or "_" in pattern:
        # What matched was then something else of that name, such as an item.
        notes.update(remarks)
    for note in notes:
        streams.say(f"note: {note}")


def _hint(pattern: str, regex: bool, ignore_case: bool) -> str | None:
    if not regex and any(mark in pattern for mark in "*|"):
        return "the pattern is plain text, and may match a part; -E makes it a regular expression"
    return None if ignore_case or pattern.lower() == pattern.upper() else "case matters, unless you add -i"


def _rounded_position(position: list[float | None]) -> str:
    return ", ".join("~" if axis is None else f"{axis:.0f}" for axis in position)
