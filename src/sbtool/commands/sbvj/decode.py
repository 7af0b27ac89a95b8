from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.result import Result
from sbtool.ops.starbound.sbvj import decode


@subcommand("decode")
@file_argument
@writes_stdout
def command(**arguments: Any) -> Result:
    """Print a record as JSON.

    The form is that of the game's dump_versioned_json. Files from before SBVJ01 give what is known of them,
    and their payload in base64.

    \b
    Examples:
      sbtool sbvj decode hero.player
      sbtool sbvj decode hero.player -o hero.json
    """
    return decode(**arguments)
