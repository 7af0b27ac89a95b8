from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "pak",
    package=__name__,
    help="""List, unpack and make Starbound asset paks.

    A PATTERN ignores case, and its * crosses folders. Without / it may match at any depth; with / it starts
    at the top. One that matches a folder takes all that is in it.

    \b
    Examples:
      sbtool pak extract lantern.pak -o assets
      sbtool pak create assets -o again.pak
    """,
)
