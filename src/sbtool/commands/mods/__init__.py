from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "mods",
    package=__name__,
    help="""Find out which Starbound mod breaks the game or a save.

    A PATH is the game's folder with its Workshop items, a folder of mods, a mod's folder or a pak. Without
    one, the install around the current folder is used, or else the only one on this machine.

    \b
    Examples:
      sbtool mods list Starbound
      sbtool mods check Starbound
    """,
)
