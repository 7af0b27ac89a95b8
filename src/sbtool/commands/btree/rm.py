from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.btree import reindex_option
from sbtool.commands.options.common import file_argument, unchecked_option
from sbtool.commands.options.output import writes_in_place
from sbtool.ops.result import Result
from sbtool.ops.starbound.databases import remove


@subcommand("rm")
@file_argument
@click.argument("keys", nargs=-1, required=True, metavar="HEXKEY...")
@reindex_option
@unchecked_option
@writes_in_place
def command(**arguments: Any) -> Result:
    """Remove keys.

    If one of them is missing, nothing is removed and the exit code is 1. Without -o, FILE is changed and a
    backup is kept. Once a region's tiles (01) and entities (02) are gone, the game generates its terrain
    anew, but not dungeons, villages, stations or a ship's hull.

    \b
    Examples:
      sbtool btree rm garden.world 0100020003 0200020003 --reindex
    """
    return remove(**arguments)
