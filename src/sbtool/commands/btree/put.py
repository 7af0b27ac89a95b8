from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.btree import reindex_option
from sbtool.commands.options.common import file_argument, unchecked_option
from sbtool.commands.options.output import writes_in_place
from sbtool.ops.result import Result
from sbtool.ops.starbound.databases import put


@subcommand("put")
@file_argument
@click.argument("key", metavar="HEXKEY")
@click.argument("value", type=INPUT, metavar="VALUEFILE")
@click.option(
    "--deflate", is_flag=True, help="Compress the value first: the inverse of `btree get --inflate`."
)
@reindex_option
@unchecked_option
@writes_in_place
def command(**arguments: Any) -> Result:
    """Add or replace one value.

    The bytes of VALUEFILE are stored as they are, unless they make a world break a rule of the game. Without
    -o, FILE is changed and a backup is kept.

    \b
    Examples:
      sbtool btree get garden.world 0100020003 -o tiles.bin
      sbtool btree put garden.world 0100030003 tiles.bin
    """
    return put(**arguments)
