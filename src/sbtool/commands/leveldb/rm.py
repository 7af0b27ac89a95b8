from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.leveldb._options import KEY, raw_option, world_argument
from sbtool.commands.options.common import store_option
from sbtool.commands.options.output import writes_in_place
from sbtool.ops.minecraft.leveldb import rm
from sbtool.ops.result import Result


@subcommand("rm")
@world_argument
@click.argument("keys", nargs=-1, required=True, type=KEY, metavar="KEY...")
@raw_option
@writes_in_place
@store_option
def command(**arguments: Any) -> Result:
    """Remove keys.

    If one of them is missing, nothing is removed and the exit code is 1. Without -o, a world's folder gets
    one new log file after a snapshot, and a .mcworld is replaced and a backup kept. The game frees the
    space later.

    \b
    Examples:
      sbtool leveldb rm island map_-4294967295 --dry-run
    """
    return rm(**arguments)
