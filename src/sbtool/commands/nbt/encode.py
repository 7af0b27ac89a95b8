from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.nbt._options import storage_options
from sbtool.commands.options.common import like_option, unchecked_option
from sbtool.commands.options.output import writes_file
from sbtool.ops.minecraft.nbt_writing import SYNTAXES, encode
from sbtool.ops.result import Result


@subcommand("encode")
@click.argument("text", type=INPUT)
@click.option("--syntax", type=click.Choice(SYNTAXES), help="Read TEXT as this, in place of detecting it.")
@like_option
@storage_options("--to", "--dialect")
@unchecked_option
@writes_file
def command(**arguments: Any) -> Result:
    """Write an NBT file or a region from typed JSON or SNBT.

    Typed JSON says how it was stored, and comes back that way. SNBT is stored as the game expects of the
    output's name: gzip Java NBT for most names, Bedrock for .mcstructure. With --like, TEXT is the plain JSON
    of `nbt dump --format json`, and is stored as the original is.

    A dump that leaves something out is refused, and so is a result that breaks a rule of the game which
    the original, or the file being replaced, does not.

    \b
    Examples:
      sbtool nbt dump level.dat --format typed | sbtool nbt encode - -o copy.dat
      echo '{name: "Steve", lives: 3b}' | sbtool nbt encode - -o steve.nbt
      sbtool nbt dump r.0.0.mca --format typed | sbtool nbt encode - -o copy.r.0.0.mca
      sbtool nbt dump level.dat --format json -o plain.json
      jq '.Data.raining = 1' plain.json | sbtool nbt encode - --like level.dat -o rain.dat
    """
    return encode(**arguments)
