from sbtool.commands._base import LazyGroup

command = LazyGroup(
    "mods",
    package=__name__,
    help="""Find out which Starbound mod breaks the game or a save.""",
)
