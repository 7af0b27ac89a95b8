from collections.abc import Iterator

import click

from sbtool.commands._batch import Batch
from sbtool.commands._command import Command
from sbtool.commands._options import jobs_option, listing_options, many_paths
from sbtool.core.errors import NotFoundError
from sbtool.core.values import Value
from sbtool.documents.find.needle import Needle
from sbtool.documents.find.search import Query, search_paths
from sbtool.output import streams
from sbtool.output.listing import print_rows
from sbtool.output.progress import tracked

_COLUMNS = ("file", "path", "value", "position", "holder", "world")
_FIRST_OF_SEVERAL = "a row gives the first such block of its section; `sbtool minecraft blocks` lists each"


@click.command("find", cls=Command)
@click.argument("pattern")
@many_paths
@click.option("-E", "--regex", is_flag=True, help="PATTERN is a regular expression.")
@click.option("-i", "--ignore-case", is_flag=True, help="Match capital and small letters alike.")
@click.option("-x", "--exact", is_flag=True, help="Match whole keys and strings only.")
@click.option("--keys", is_flag=True, help="Search keys only.")
@click.option("--values", is_flag=True, help="Search values only.")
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
    jobs: int | None,
    style: str | None,
) -> None:
    """Search the keys and values of files and folders.

    Each match comes with its path for `get` and, where there is one, its position in the world and what holds
    it. A plain PATTERN that is a number also matches numbers equal to it, and a UUID is found where it is
    stored as four ints or two longs too. If nothing matches, the exit code is 1.

    \b
    Examples:
      sbtool find diamond garden.world hero.player
      sbtool find minecraft:diamond survival --exact --json
      sbtool find -iE 'torch|lantern' lantern.pak --values
    """
    query = Query(Needle(pattern, regex, ignore_case, exact), keys or not values, values or not keys)
    total, results = search_paths(query, paths, jobs)

    remarks: dict[str, None] = {}
    notes: dict[str, None] = {}

    def rows() -> Iterator[dict[str, Value]]:
        for found in tracked(results, "Searching", "files", total):
            yield from found.rows
            remarks.update(dict.fromkeys(found.remarks))
            if any(row.get("blocks", 0) > 1 for row in found.rows):
                notes[_FIRST_OF_SEVERAL] = None
            for problem in found.problems:
                batch.fail(problem)

    with Batch() as batch:
        if not print_rows(rows(), _COLUMNS, style, {"position": _rounded_position}):
            hint = "; ".join(remarks) or _hint(pattern, regex, ignore_case)
            batch.fail(NotFoundError(f"nothing matches {pattern}", hint))
        elif ":" in pattern:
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
