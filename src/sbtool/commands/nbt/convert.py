from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.nbt._options import dialect_option, storage_options
from sbtool.commands.options.common import file_argument, unchecked_option
from sbtool.commands.options.output import writes_file
from sbtool.ops.minecraft.nbt_writing import convert
from sbtool.ops.result import Result


@subcommand("convert")
@file_argument
@dialect_option
@storage_options("--to")
@unchecked_option
@writes_file
def command(**arguments: Any) -> Result:
    """Write NBT in another dialect or compression.

    Strings are transcoded between Java and Bedrock. The tags stay as they are, so a Java world does not
    become a Bedrock one. A new dialect gets its usual compression: gzip for java, and otherwise none.
    If a region has chunks in .mcc files, write it to another folder. To change the kind of a schematic, use
    `sbtool minecraft convert`.

    \b
    Examples:
      sbtool nbt convert level.dat --to bedrock -o little.nbt
      sbtool nbt convert level.dat --compression none -o level.nbt
      sbtool nbt convert r.0.0.mca --compression lz4 -o lz4.r.0.0.mca
    """
    return convert(**arguments)
