from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.mods import save_mods_options
from sbtool.commands.options.common import jobs_option, listing_options, store_option, unchecked_option
from sbtool.commands.options.output import IN_PLACE_HELP, output_options
from sbtool.ops.result import Result
from sbtool.ops.starbound.cleaning import clean


@subcommand("clean", columns=("file", "change", "path", "summary"))
@click.argument("save", type=INPUT_OR_FOLDER)
@save_mods_options
@click.option(
    "--to-ship",
    is_flag=True,
    help="Send characters to their ships: the one whose file SAVE is, or all who wake on a world that kicks.",
)
@output_options(IN_PLACE_HELP, with_json=False)
@store_option
@unchecked_option
@jobs_option
@listing_options
def command(style: str | None, **arguments: Any) -> Result:
    """Mend what hides a character or throws visitors off a world.

    It removes the effects, weather, spawn types and things to generate that no loaded mod defines, pads the
    action bar and bags, and lists each change. Tiles, entities and items stay, since they return with their
    mod. A file keeps a backup beside it, and a folder gets a snapshot. The exit code is 1 if a character
    stays hidden, as by a missing species.

    \b
    Examples:
      sbtool mods clean Starbound/storage --without Glowworms --dry-run
      sbtool mods clean Starbound/storage --without Glowworms --to-ship
    """
    return clean(**arguments)
