"""The options that choose a part of a world. They mean the same in every command."""

import functools
from typing import Any

import click

from sbtool.commands.options.boxes import BOX, BOX_FORMS
from sbtool.commands.options.common import Callback, Integers
from sbtool.commands.options.parsed import Parsed
from sbtool.games.minecraft.blocks.selection import Selection, moment_of, statuses_of, ticks_of

_TIME, _WHEN = Parsed("time", ticks_of), Parsed("when", moment_of)
_DIMENSIONS = "overworld (the default), nether, end, a name from `sbtool info`, or all."
dimensions_option = click.option("--dimension", metavar="NAME", help=_DIMENSIONS)
at_option = functools.partial(click.option, "--at", type=Integers("X,Y,Z"))


def selection_options(function: Callback) -> Callback:
    """Add every option of the selection, passed together as `selection`."""

    @click.option("--box", "boxes", type=BOX, multiple=True, help=f"Only in here: {BOX_FORMS}. Repeatable.")
    @click.option("--outside", type=BOX, multiple=True, help="Only outside this box. Repeatable.")
    @click.option(
        "--inhabited-below", type=_TIME, help="Only chunks that players were near for less: 30s, 5m, 2h."
    )
    @click.option("--inhabited-above", type=_TIME, help="Only chunks that players were near for longer.")
    @click.option(
        "--status",
        "statuses",
        multiple=True,
        metavar="STATUS,...",
        callback=lambda ctx, param, lists: statuses_of(lists),
        help="Only chunks generated this far: full, unfinished, or one step such as carvers.",
    )
    @click.option(
        "--saved-before", type=_WHEN, help="Only chunks last saved before this date, or this long ago: 90d."
    )
    @click.option("--saved-after", type=_WHEN, help="Only chunks last saved since then.")
    @functools.wraps(function)
    def with_selection(**arguments: Any) -> Any:
        selection = Selection(**{field: arguments.pop(field) for field in Selection._fields})
        return function(selection=selection, **arguments)

    return with_selection
