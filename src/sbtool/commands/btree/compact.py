from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument
from sbtool.commands.options.output import writes_in_place
from sbtool.ops.result import Result
from sbtool.ops.starbound.databases import compact


@subcommand("compact")
@file_argument
@writes_in_place
def command(**arguments: Any) -> Result:
    """Rewrite a database without its free blocks.

    Every pair stays as it is. Without -o, FILE is changed and a backup is kept.

    \b
    Examples:
      sbtool btree compact garden.world
      sbtool btree compact garden.world -o small.world --dry-run
    """
    return compact(**arguments)
