from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import (
    TEXT,
    dry_run_option,
    jobs_option,
    listing_options,
    many_paths,
    only_option,
    skip_backups_option,
    store_option,
    unchecked_option,
)
from sbtool.ops.context import Context
from sbtool.ops.general.searching import Search, find
from sbtool.ops.result import Result
from sbtool.output.listing import print_rows
from sbtool.output.presenter import messages_last

_COLUMNS = ("file", "path", "value", "position", "holder", "world")


@subcommand("find")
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
@store_option
@unchecked_option
@dry_run_option
@jobs_option
@listing_options
def command(
    ctx: Context,
    paths: tuple[str, ...],
    skip_backups: bool,
    replacement: str | None,
    style: str | None,
    **asked: Any,
) -> Result | None:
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
    search = Search(**asked)
    if replacement is not None:
        from sbtool.ops.general.replacing import replace

        return replace(ctx, search, replacement, paths, with_rows=ctx.dry_run or bool(style))
    if ctx.dry_run or ctx.unchecked or ctx.store_path:
        raise click.UsageError("--dry-run, --unchecked and --store are for --replace")
    with messages_last(ctx) as later:
        rows = find(later, search, paths, skip_backups)
        print_rows(rows, _COLUMNS, style, {"position": _rounded_position})
    return None


def _rounded_position(position: list[float | None]) -> str:
    return ", ".join("~" if axis is None else f"{axis:.0f}" for axis in position)
