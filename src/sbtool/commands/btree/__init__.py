import click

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


other_root_option = click.option(
    "--other-root",
    is_flag=True,
    help="Read the commit before the live one. Parts of it may have been overwritten.",
)
reindex_option = click.option(
    "--reindex",
    is_flag=True,
    help="In a world, also update the unique id indexes for the entities that change.",
)
