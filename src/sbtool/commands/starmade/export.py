from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import path_argument
from sbtool.commands.options.output import writes_file
from sbtool.commands.starmade import config_option, docks_option
from sbtool.ops.result import Result
from sbtool.ops.starmade.drawing import export


@subcommand("export")
@path_argument
@writes_file
@docks_option
@config_option
def command(**arguments: Any) -> Result:
    """Write a blueprint, region file or template as a 3D model.

    The model is binary glTF (.glb), for Blender, game engines and web viewers. It has a node for each entity
    and the shapes and colours of the blocks, without hidden faces. A block is one metre wide.

    \b
    Examples:
      sbtool starmade export Scout -o ship.glb
      sbtool starmade export Scout.sment --no-docks -o hull.glb
    """
    return export(**arguments)
