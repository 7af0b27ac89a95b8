from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import each_options, store_option, unchecked_option
from sbtool.commands.options.output import writes_in_place
from sbtool.ops.general.editing import delete
from sbtool.ops.result import Result


@subcommand("delete")
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@each_options
@store_option
@unchecked_option
@writes_in_place
def command(**arguments: Any) -> Result:
    """Remove keys and list items.

    Every path means what it meant before any was removed. If one selects nothing, nothing is removed and the
    exit code is 1. Without -o, FILE is changed and a backup is kept. `get --help` describes paths.

    With --each, the files of a folder that have every PATH are changed together, and one snapshot undoes it.

    \b
    Examples:
      sbtool delete garden.world 'metadata.content.protectedDungeonIds[]'
      sbtool delete hero.player 'inventory.itemBags.mainBag[-1]' --dry-run
      sbtool delete storage --each --only '*.player' 'inventory..[{content:{name:"diamond"}}]'
    """
    return delete(**arguments)
