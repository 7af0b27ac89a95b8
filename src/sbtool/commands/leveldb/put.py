from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.leveldb._options import KEY, raw_option, world_argument
from sbtool.commands.options.common import store_option, unchecked_option
from sbtool.commands.options.output import writes_in_place
from sbtool.ops.minecraft.leveldb import put
from sbtool.ops.result import Result


@subcommand("put")
@world_argument
@click.argument("key", type=KEY)
@click.argument("value", type=INPUT, metavar="VALUEFILE")
@raw_option
@unchecked_option
@writes_in_place
@store_option
def command(**arguments: Any) -> Result:
    """Add or replace one value.

    The bytes of VALUEFILE are stored as they are, unless the game could not read them. Without -o, a world's
    folder gets one new log file after a snapshot, and a .mcworld is replaced and a backup kept.

    \b
    Examples:
      sbtool leveldb get island 00000000000000002f00 -o blocks.bin
      sbtool leveldb put island 01000000000000002f00 blocks.bin
    """
    return put(**arguments)
