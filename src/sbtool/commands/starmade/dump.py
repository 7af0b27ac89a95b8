from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import path_argument
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.result import Result
from sbtool.ops.starmade.files import dump


@subcommand("dump")
@path_argument
@writes_stdout
def command(**arguments: Any) -> Result:
    """Print all of a StarMade file or blueprint as JSON.

    For a tag file, header, logic, meta or template, `sbtool starmade encode` turns the JSON back into the
    same bytes. A dump holds everything, login addresses and faction passwords too: look before you share.

    \b
    Examples:
      sbtool starmade dump ENTITY_SHIP_Scout.ent -o ship.json
      sbtool starmade dump Scout/header.smbph
      sbtool starmade dump Scout.sment -o scout.json
    """
    return dump(**arguments)
