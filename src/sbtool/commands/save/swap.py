from pathlib import Path

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import TEXT, dir_option, dry_run_option, listing_options, store_option
from sbtool.core.wording import local_time, size_text
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.ops.saves.profiles import list_profiles, swap
from sbtool.output.listing import print_rows

_COLUMNS = ("name", "current", "snapshot", "time", "size")
_WORDING = {"current": lambda current: "*" if current else "", "time": local_time, "size": size_text}


@subcommand("swap")
@click.argument("profile", required=False, type=TEXT)
@click.option("--new", is_flag=True, help="Make the profile, starting from the saves as they are now.")
@click.option("--empty", is_flag=True, help="With --new: start with no characters and no worlds.")
@dir_option
@store_option
@dry_run_option
@listing_options
def command(
    ctx: Context, profile: str | None, new: bool, empty: bool, directory: Path | None, style: str | None
) -> Result | None:
    """Switch between whole sets of saves, or list them.

    The saves in the folder are put away under their profile, at first `default`, and PROFILE comes back as
    it was left.

    \b
    Examples:
      sbtool save swap modded --new --dir storage
      sbtool save swap default --dir storage
      sbtool save swap hardcore --new --empty --dir storage
      sbtool save swap --dir storage
    """
    if profile is not None:
        if style in ("csv", "tsv"):
            ctx.warn(f"--format {style} is for the list of profiles; a swap is told in words, or as JSON")
        return swap(ctx, profile, directory, new, empty)
    if new or empty:
        raise click.UsageError("--new needs the name of a PROFILE" if new else "--empty needs --new")
    print_rows(list_profiles(ctx, directory), _COLUMNS, style, _WORDING)
    return None
