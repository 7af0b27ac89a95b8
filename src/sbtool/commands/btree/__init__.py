from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "btree",
    package=__name__,
    help="""Work on the keys and values of Starbound databases.

    Worlds, ships, universe.chunks and beta paks are such databases. Keys are written in hex.

    \b
    Examples:
      sbtool btree ls garden.world
      sbtool btree get garden.world 0000000000 --decode
    """,
)
