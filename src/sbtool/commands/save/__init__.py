from sbtool.commands.base.group import LazyGroup

command = LazyGroup(
    "save",
    package=__name__,
    help="""Back up, restore, swap and clone saves.

    These work on the save folder of Starbound, Minecraft or StarMade. --dir names it, and can be left out if
    this machine has only one. Snapshots go into a store, which --store names. Whatever changes the folder
    first takes a snapshot of it, and is refused while the game runs.

    \b
    Examples:
      sbtool save list --dir storage
      sbtool save backup --dir storage -m 'before the mods'
      sbtool save restore latest --dir storage --character Hero
    """,
)
