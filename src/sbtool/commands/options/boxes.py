"""`--box` and `--dimension`, which `save restore` shares with the minecraft commands."""

from __future__ import annotations

from typing import Any

import click

from sbtool.commands.options.common import Callback
from sbtool.games.minecraft.blocks.selection import Box, boxes_of


class _Box(click.ParamType):  # type: ignore[type-arg]
    name = "box"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Box:
        if isinstance(value, Box):
            return value
        try:
            return boxes_of([int(word) for word in value.split(",")])[0]
        except ValueError:
            self.fail(
                f"expected whole numbers as X1,Y1,Z1,X2,Y2,Z2 or X1,Z1,X2,Z2, not {value!r}", param, ctx
            )


BOX = _Box()
BOX_FORMS = "X1,Y1,Z1,X2,Y2,Z2, or X1,Z1,X2,Z2 for every height"


def dimension_option(function: Callback) -> Callback:
    description = "overworld (the default), nether, end, or a name from `sbtool info`."
    return click.option("--dimension", metavar="NAME", help=description)(function)
