from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.boxes import BOX, BOX_FORMS, dimension_option
from sbtool.commands.options.output import writes_file
from sbtool.games.minecraft.schematics.kinds import TARGETS
from sbtool.ops.result import Result


@subcommand("convert")
@click.argument("path", type=INPUT_OR_FOLDER, metavar="SCHEMATIC|WORLD")
@writes_file
@click.option("--to", type=click.Choice(TARGETS), help="Default: by the extension of the output.")
@click.option("--box", type=BOX, help=f"Take only this: {BOX_FORMS}. A world needs one.")
@dimension_option
@click.option("--no-air", is_flag=True, help="Leave the air out of a structure, so that it clears nothing.")
def command(**arguments: Any) -> Result:
    """Write a schematic or a box of a world as a schematic of any kind, or as a 3D model.

    The kinds are Sponge 2 and 3 (.schem), Litematica's (.litematic) and the game's structures (.nbt). Blocks,
    block entities and entities carry over as they are, for the same release of the game. A .schem is version
    3 from 1.20.4 on, unless --to says otherwise. Numeric blocks and Bedrock's names are refused.

    A .glb is a glTF model with the shapes and colours of `render`, and can be made of any blocks.

    \b
    Examples:
      sbtool minecraft convert cottage.litematic -o house.schem
      sbtool minecraft convert cottage.schem --to sponge2 -o older.schem
      sbtool minecraft convert cottage.schem --no-air -o house.nbt
      sbtool minecraft convert survival --box 0,60,0,20,70,12 -o home.litematic
      sbtool minecraft convert cottage.litematic -o house.glb
    """
    from sbtool.ops.minecraft.converting import convert

    return convert(**arguments)
