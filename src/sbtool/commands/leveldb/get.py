from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.leveldb._options import KEY, world_argument
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.minecraft.leveldb import get
from sbtool.ops.result import Result


@subcommand("get")
@world_argument
@click.argument("key", type=KEY)
@click.option("--decode", is_flag=True, help="Print it as JSON: NBT decoded, and anything else in base64.")
@writes_stdout
def command(**arguments: Any) -> Result:
    """Write one value as it is stored.

    If there is no such key, the exit code is 1.

    \b
    Examples:
      sbtool leveldb get island '~local_player' --decode
      sbtool leveldb get island 00000000000000002f00 -o blocks.bin
    """
    return get(**arguments)
