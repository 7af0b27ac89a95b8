from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.output import writes_file
from sbtool.ops.result import Result
from sbtool.ops.starbound.databases import build


@subcommand("build")
@click.argument("file", type=INPUT, metavar="JSON")
@unchecked_option
@writes_file
def command(**arguments: Any) -> Result:
    """Build a BTreeDB5 file from `btree dump` JSON.

    The pairs may be in any order. A world that breaks a rule of the game is refused, unless the file that it
    replaces does too.

    \b
    Examples:
      sbtool btree dump garden.world | sbtool btree build - -o copy.world
    """
    return build(**arguments)
