from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.leveldb._options import world_argument
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.minecraft.leveldb import dump
from sbtool.ops.result import Result


@subcommand("dump")
@world_argument
@writes_stdout
def command(**arguments: Any) -> Result:
    """Print every pair as JSON, values in base64.

    \b
    Examples:
      sbtool leveldb dump island -o island.json
    """
    return dump(**arguments)
