from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "minecraft",
    package=__name__,
    help="""Work on whole Minecraft worlds and schematics, down to the block.

    Opens Java worlds of every version from McRegion on: a world's folder, a server's, or one region file.
    Positions are block coordinates, as F3 shows them. A change to a world takes a snapshot of the files that
    it touches, and says how to undo it.

    \b
    Examples:
      sbtool minecraft blocks valley --at 3,64,5
      sbtool minecraft entities valley --count chunk
      sbtool minecraft trim valley --inhabited-below 30s --dry-run
    """,
)
