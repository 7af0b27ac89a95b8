from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "leveldb",
    package=__name__,
    help="""Work on the keys and values of Minecraft Bedrock worlds.

    WORLD is a world's folder, its db folder, or a .mcworld. A KEY is written in hex, or as its text if that
    is not all hex digits; `text:` before it makes it text in any case.

    \b
    Examples:
      sbtool leveldb ls island
      sbtool leveldb get island '~local_player' --decode
    """,
)
