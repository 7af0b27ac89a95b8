"""The options that StarMade's commands share."""

import click

from sbtool.commands.base.paths import FILE_OR_FOLDER

config_option = click.option(
    "--config", type=FILE_OR_FOLDER, metavar="FOLDER", help="Your StarMade folder, for the names of blocks."
)
docks_option = click.option(
    "--docks/--no-docks", default=True, help="With all that is docked, which is the default, or without."
)
