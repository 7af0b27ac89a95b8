import click

from sbtool.commands.base.group import LazyGroup
from sbtool.commands.base.paths import FILE_OR_FOLDER

command = LazyGroup(
    "starmade",
    package=__name__,
    help="""Read, draw and export StarMade blueprints, entities and templates.

    Opens blueprint folders and .sment archives, any one file of them, tag files (.ent, .fac, .cat, .tag),
    .smtpl templates and .smsec sector exports, from 2012 to today.

    \b
    Examples:
      sbtool starmade inspect Scout.sment --config StarMade
      sbtool starmade blocks Scout --count
      sbtool starmade dump ENTITY_SHIP_Scout.ent -o ship.json
      sbtool starmade render Scout -o ship.png
      sbtool starmade export Scout -o ship.glb
    """,
)

config_option = click.option(
    "--config", type=FILE_OR_FOLDER, metavar="FOLDER", help="Your StarMade folder, for the names of blocks."
)
docks_option = click.option(
    "--docks/--no-docks", default=True, help="With all that is docked, which is the default, or without."
)
