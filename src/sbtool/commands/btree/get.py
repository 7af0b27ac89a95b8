from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.btree import other_root_option
from sbtool.commands.options.common import file_argument
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.result import Result
from sbtool.ops.starbound.databases import get


@subcommand("get")
@file_argument
@click.argument("key", metavar="HEXKEY")
@click.option("--inflate", is_flag=True, help="Decompress the value.")
@click.option("--decode", is_flag=True, help="Decompress the value, and print it as JSON.")
@other_root_option
@writes_stdout
def command(**arguments: Any) -> Result:
    """Write one value as it is stored.

    If there is no such key, the exit code is 1.

    \b
    Examples:
      sbtool btree get garden.world 0000000000 --decode
      sbtool btree get garden.world 0100020003 --inflate -o tiles.bin
    """
    return get(**arguments)
