"""`--box` and `--dimension`, which `save restore` shares with the minecraft commands."""

from collections.abc import Callable
from typing import Any

import click

from sbtool.commands.options.common import Callback
from sbtool.core.errors import UsageError
from sbtool.games.minecraft.blocks.selection import Box, boxes_of


class Parsed(click.ParamType):  # type: ignore[type-arg]
    """Text that is read by the same function as in the library."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except UsageError as error:
            self.fail(str(error), param, ctx)


def _box(text: str) -> Box:
    try:
        return boxes_of([int(word) for word in text.split(",")])[0]
    except ValueError:
        return boxes_of([text])[0]


BOX = Parsed("box", _box)
BOX_FORMS = "X1,Y1,Z1,X2,Y2,Z2, or X1,Z1,X2,Z2 for every height"


def dimension_option(function: Callback) -> Callback:
    description = "overworld (the default), nether, end, or a name from `sbtool info`."
    return click.option("--dimension", metavar="NAME", help=description)(function)
