from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT, INPUT_OR_FOLDER
from sbtool.commands.options.common import each_options, store_option, unchecked_option
from sbtool.commands.options.output import writes_in_place
from sbtool.ops.general.editing import set_values
from sbtool.ops.result import Result


@subcommand("set")
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("pairs", nargs=-1, metavar="[PATH VALUE]...")
@click.option("--create", is_flag=True, help="Add keys that are missing.")
@click.option("--append", is_flag=True, help="Add each VALUE to the end of the list at its PATH.")
@click.option(
    "--retype",
    is_flag=True,
    help="Store each VALUE as given, in the type that it spells, whatever was there.",
)
@click.option("--from-file", is_flag=True, help="Each VALUE names a file that holds the value, or is -.")
@click.option("--patch", type=INPUT, metavar="FILE", help="Apply this JSON Patch first.")
@each_options
@store_option
@unchecked_option
@writes_in_place
def command(pairs: tuple[str, ...], **arguments: Any) -> Result:
    """Change values, keeping their types.

    Where a string is stored, VALUE is taken as it is. Elsewhere it is JSON, or for Minecraft and StarMade
    also SNBT such as 1b, and must fit the stored type. Either all changes are made or none. Without -o, FILE
    is changed and a backup is kept. --dry-run lists the differences. `get --help` describes paths.

    With --each, the files of a folder that have every PATH are changed together, and one snapshot undoes it.
    The game's own backups are left alone.

    \b
    Examples:
      sbtool set hero.player identity.name Wren inventory.currencies.money 5000
      sbtool set level.dat Data.raining 1 --dry-run
      sbtool set garden.world metadata.content.protectedDungeonIds 7 --append -o copy.world
      sbtool set storage --each --only '*.player' inventory.currencies.money 0
    """
    words = list(pairs)
    if arguments["from_file"]:
        words[1::2] = [INPUT.convert(name, None, None) for name in pairs[1::2]]
    return set_values(pairs=words, **arguments)
