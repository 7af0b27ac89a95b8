from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "universe",
    package=__name__,
    help="""List the systems and planets of a Starbound universe.

    These read universe.chunks, or find it in the universe, storage or game folder. It holds what players have
    seen on the navigation screen.

    \b
    Examples:
      sbtool universe planets universe.chunks --type garden
    """,
)
