from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "world",
    package=__name__,
    help="""Read, draw, change and build Starbound worlds and ships.

    Positions are in tiles from the bottom left; y grows upward, and x wraps around. A region is 32 by 32
    tiles.

    \b
    Examples:
      sbtool world dump garden.world -o world.json
      sbtool world entities garden.world --name chest
      sbtool world render garden.world -o map.png
    """,
)
