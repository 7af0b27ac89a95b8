from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.output import writes_file
from sbtool.ops.result import Result
from sbtool.ops.starmade.files import encode


@subcommand("encode")
@click.argument("json", type=INPUT)
@writes_file
def command(**arguments: Any) -> Result:
    """Turn the JSON of `starmade dump` back into a StarMade file.

    Takes the dump of a tag file, a header, a logic file, a meta file or a template.

    \b
    Examples:
      sbtool starmade dump ENTITY_SHIP_Scout.ent -o ship.json
      sbtool starmade encode ship.json -o copy.ent
    """
    return encode(**arguments)
