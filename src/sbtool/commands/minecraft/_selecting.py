"""The options that choose a part of a world. They mean the same in every command."""

import functools

import click

from sbtool.commands.options.boxes import BOX, BOX_FORMS
from sbtool.commands.options.common import Parsed, bundled
from sbtool.games.minecraft.blocks.selection import Selection, block_named, moment_of, statuses_of, ticks_of

_TIME, _WHEN = Parsed("time", ticks_of), Parsed("when", moment_of)
_DIMENSIONS = "overworld (the default), nether, end, a name from `sbtool info`, or all."
dimensions_option = click.option("--dimension", metavar="NAME", help=_DIMENSIONS)
at_option = functools.partial(click.option, "--at", type=Parsed("X,Y,Z", block_named))
selection_options = bundled(
    "selection",
    Selection,
    boxes=click.option(
        "--box", "boxes", type=BOX, multiple=True, help=f"Only in here: {BOX_FORMS}. Repeatable."
    ),
    outside=click.option("--outside", type=BOX, multiple=True, help="Only outside this box. Repeatable."),
    inhabited_below=click.option(
        "--inhabited-below", type=_TIME, help="Only chunks that players were near for less: 30s, 5m, 2h."
    ),
    inhabited_above=click.option(
        "--inhabited-above", type=_TIME, help="Only chunks that players were near for longer."
    ),
    status=click.option(
        "--status",
        multiple=True,
        metavar="STATUS,...",
        callback=lambda ctx, param, lists: statuses_of(lists),
        help="Only chunks generated this far: full, unfinished, or one step such as carvers.",
    ),
    saved_before=click.option(
        "--saved-before", type=_WHEN, help="Only chunks last saved before this date, or this long ago: 90d."
    ),
    saved_after=click.option("--saved-after", type=_WHEN, help="Only chunks last saved since then."),
)
