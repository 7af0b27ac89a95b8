from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.mods import save_mods_options
from sbtool.commands.options.common import jobs_option, listing_options
from sbtool.core.wording import first_few
from sbtool.ops.context import Context
from sbtool.ops.starbound.mods import list_used
from sbtool.output.listing import print_rows

_KINDS_SHOWN = 4


@subcommand("used")
@click.argument("saves", nargs=-1, required=True, type=INPUT_OR_FOLDER, metavar="SAVE...")
@save_mods_options
@click.option("--names", is_flag=True, help="List each name, also those that no loaded mod defines.")
@jobs_option
@listing_options
def command(ctx: Context, names: bool, style: str | None, **arguments: Any) -> None:
    """List the mods that a character, a world or a whole folder needs.

    The count is that of tiles, objects, items and other uses. The gravest result of removing the mod is
    hidden, kick, fail, crash, lost, kept, unknown or ok.

    \b
    Examples:
      sbtool mods used Starbound/storage
      sbtool mods used Starbound/storage/player --names --json
    """
    rows = list_used(ctx, names=names, **arguments)
    if names:
        print_rows(rows, ("mod", "kind", "name", "id", "count", "if_removed"), style)
    elif not print_rows(
        rows, ("mod", "count", "names", "if_removed", "kinds"), style, {"kinds": _kinds_text}
    ):
        ctx.say("None of the loaded mods is needed")


def _kinds_text(counts: dict[str, int]) -> str:
    return first_few([f"{count:,} {kind}" for kind, count in counts.items()], _KINDS_SHOWN)
