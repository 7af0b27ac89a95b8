from sbtool.commands._base import LazyGroup

command = LazyGroup(
    "minecraft",
    package=__name__,
    help="""Work on whole Minecraft worlds and schematics, down to the block.""",
)
