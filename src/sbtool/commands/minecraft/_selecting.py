"""The options that choose a part of a world. They mean the same in every command."""

from __future__ import annotations

import functools
import re
import time
from collections.abc import Callable
from typing import Any

import click

from sbtool.commands.options.boxes import BOX as BOX
from sbtool.commands.options.boxes import BOX_FORMS as BOX_FORMS
from sbtool.commands.options.boxes import dimension_option as dimension_option
from sbtool.commands.options.common import Callback, Integers
from sbtool.games.minecraft.blocks.selection import FINISHED, Box, Selection

_TICKS_PER_SECOND = 20
_SECONDS = {"t": 1 / _TICKS_PER_SECOND, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
_AMOUNT = re.compile(r"([0-9]{1,12}(?:\.[0-9]+)?) ?(min|[tsmhdw]) ?")


class _Ticks(click.ParamType):  # type: ignore[type-arg]
    name = "time"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        seconds = 0 if value == "0" else _seconds(str(value))
        if seconds is None:
            self.fail(f"expected a time such as 30s, 5m, 1h30m or 600t for ticks, not {value!r}", param, ctx)
        return round(seconds * _TICKS_PER_SECOND)


class _Moment(click.ParamType):  # type: ignore[type-arg]
    name = "when"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        from datetime import datetime

        if re.fullmatch(r"[0-9.]+ ?m", str(value).strip().lower()):
            # Taken for minutes, six months would select nearly every chunk.
            self.fail(f"{value} could be minutes or months: write 30min, or 180d", param, ctx)
        if (ago := _seconds(str(value))) is not None:
            return int(time.time() - ago)
        try:
            return int(datetime.fromisoformat(value).timestamp())
        except (ValueError, OverflowError, OSError):
            self.fail(
                f"expected 2025-01-31, 2025-01-31T18:00 or an age such as 90d, not {value!r}", param, ctx
            )


def dimensions_option(function: Callback) -> Callback:
    """Add a `--dimension` that also takes `all`."""
    description = "overworld (the default), nether, end, a name from `sbtool info`, or all."
    return click.option("--dimension", metavar="NAME", help=description)(function)


def at_option(description: str) -> Callable[[Callback], Callback]:
    return click.option("--at", type=Integers("X,Y,Z"), help=description)


def selection_options(function: Callback) -> Callback:
    """Add every option of the selection, passed together as `selection`."""

    @click.option("--box", "boxes", type=BOX, multiple=True, help=f"Only in here: {BOX_FORMS}. Repeatable.")
    @click.option("--outside", type=BOX, multiple=True, help="Only outside this box. Repeatable.")
    @click.option(
        "--inhabited-below", type=_Ticks(), help="Only chunks that players were near for less: 30s, 5m, 2h."
    )
    @click.option("--inhabited-above", type=_Ticks(), help="Only chunks that players were near for longer.")
    @click.option(
        "--status",
        "statuses",
        multiple=True,
        metavar="STATUS,...",
        callback=_statuses,
        help="Only chunks generated this far: full, unfinished, or one step such as carvers.",
    )
    @click.option(
        "--saved-before",
        type=_Moment(),
        help="Only chunks last saved before this date, or this long ago: 90d.",
    )
    @click.option("--saved-after", type=_Moment(), help="Only chunks last saved since then.")
    @functools.wraps(function)
    def with_selection(**arguments: Any) -> Any:
        selection = Selection(**{field: arguments.pop(field) for field in Selection._fields})
        return function(selection=selection, **arguments)

    return with_selection


def narrowed_to(selection: Selection, at: tuple[int, ...] | None) -> Selection:
    """`--at` is a box of one block."""
    if at and selection.boxes:
        raise click.UsageError("--at and --box contradict each other")
    return selection._replace(boxes=(Box.of(at * 2),)) if at else selection


def _statuses(ctx: click.Context, param: click.Parameter, lists: tuple[str, ...]) -> tuple[str, ...]:
    words = [word.strip().lower().removeprefix("minecraft:") for words in lists for word in words.split(",")]
    return tuple(FINISHED if word in ("finished", "postprocessed", "fullchunk") else word for word in words)


def _seconds(text: str) -> float | None:
    text = text.strip().lower()
    if not text or _AMOUNT.sub("", text):
        return None
    return sum(float(number) * _SECONDS[unit] for number, unit in _AMOUNT.findall(text))
