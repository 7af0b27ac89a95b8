"""`--like ORIGINAL`, for the commands that encode JSON."""

import click

from sbtool.commands.base.paths import INPUT

like_option = click.option(
    "--like",
    type=INPUT,
    metavar="ORIGINAL",
    help="Take plain JSON, and restore from this file the types and exact integers that jq drops.",
)
