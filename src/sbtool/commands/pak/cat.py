from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.result import Result
from sbtool.ops.starbound.paks import cat


@subcommand("cat")
@file_argument
@click.argument("paths", nargs=-1, required=True, metavar="ENTRY...")
@writes_stdout
def command(**arguments: Any) -> Result:
    """Write files of a pak to standard output.

    ENTRY is a path from `pak list`; case and the leading / do not matter. A terminal gets text only. If one
    is missing, nothing is written and the exit code is 1.

    \b
    Examples:
      sbtool pak cat lantern.pak /objects/lantern/lantern.object
    """
    return cat(**arguments)
