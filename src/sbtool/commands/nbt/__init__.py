from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "nbt",
    package=__name__,
    help="""Read, write and convert Minecraft NBT and region files.

    Java and Bedrock files, compressed or not, are told by their content.

    \b
    Examples:
      sbtool nbt dump level.dat
      sbtool nbt dump level.dat --format typed -o level.json
      sbtool nbt encode level.json -o copy.dat
      sbtool nbt chunks r.0.0.mca
    """,
)
