"""`--box` and `--dimension`, which `save restore` shares with the minecraft commands."""

import click

from sbtool.commands.options.common import Parsed
from sbtool.games.minecraft.blocks.selection import Box, boxes_of


def _box(text: str) -> Box:
    try:
        return boxes_of([int(word) for word in text.split(",")])[0]
    except ValueError:
        return boxes_of([text])[0]


BOX = Parsed("box", _box)
BOX_FORMS = "X1,Y1,Z1,X2,Y2,Z2, or X1,Z1,X2,Z2 for every height"
dimension_option = click.option(
    "--dimension", metavar="NAME", help="overworld (the default), nether, end, or a name from `sbtool info`."
)
