from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.btree import other_root_option
from sbtool.commands.options.common import file_argument
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.result import Result
from sbtool.ops.starbound.databases import dump


@subcommand("dump")
@file_argument
@other_root_option
@writes_stdout
def command(**arguments: Any) -> Result:
    """Print every pair as JSON, values in base64.

    \b
    Examples:
      sbtool btree dump garden.world -o pairs.json
    """
    return dump(**arguments)
