from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import dir_option, store_option
from sbtool.ops.result import Result
from sbtool.ops.saves.snapshots import verify


@subcommand("verify")
@click.argument("ids", nargs=-1, metavar="[ID|latest]...")
@dir_option
@store_option
@click.option("--json", "report", is_flag=True, help="Print JSON.")
def command(**arguments: Any) -> Result:
    """Check that snapshots can be restored, by hashing all that they hold.

    Checks the whole store, the snapshots of --dir, or those named. If any is damaged, the exit code is 1; the
    next backup mends what the save folder still has.

    \b
    Examples:
      sbtool save backup --dir storage
      sbtool save verify
      sbtool save verify latest --dir storage --json
    """
    return verify(**arguments)
