from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "sbvj",
    package=__name__,
    help="""Turn players and other Starbound records into JSON and back.

    \b
    Examples:
      sbtool sbvj decode hero.player -o hero.json
      sbtool sbvj encode hero.json -o copy.player
    """,
)
