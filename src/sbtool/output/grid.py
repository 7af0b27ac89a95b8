"""A square of values as a coloured grid with a legend."""

import colorsys
import itertools
import string
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import click

from sbtool.core.escape import printable
from sbtool.core.values import Value
from sbtool.core.wording import noun_for
from sbtool.output import streams
from sbtool.output.listing import cell_text

Color = tuple[int, int, int]

_BLANK = " ."
_DOUBLED = [mark * 2 for mark in "#%o+x=*:" + string.ascii_uppercase]
_GOLDEN_TURN = 0.381966


class Look(NamedTuple):
    """How a value appears. Without a colour it gets one from its rank."""

    name: str | None = None
    is_blank: bool = False
    color: Color | None = None


def print_grid(
    title: str, values: Sequence[Value], origin: tuple[int, int], look: Callable[[Value], Look]
) -> None:
    """Print a square whose `values` start at the bottom left, at `origin`, and go row by row."""
    side = round(len(values) ** 0.5)
    texts = list(map(cell_text, values))
    looks = {text: look(value) for text, value in zip(texts, values, strict=True)}
    counts = Counter(texts).most_common()
    cells = _cells([(text, looks[text]) for text, _ in counts])
    margin = len(str(origin[1] + side - 1))
    streams.write_line(printable(title))
    for row in reversed(range(side)):
        line = "".join(cells[text] for text in texts[row * side : (row + 1) * side])
        streams.write_line(f"{origin[1] + row:>{margin}} {line}")
    streams.write_line(
        " " * (margin + 1) + "".join(f"{origin[0] + x:<16}" for x in range(0, side, 8)).rstrip()
    )
    streams.write_line("")
    width = max(map(len, cells))
    for text, count in counts:
        name = printable(looks[text].name or "")
        amount = f"{count:>5} {noun_for(count, 'tile'):5}"
        streams.write_line(f"{cells[text]} {text:>{width}} {amount}  {name}".rstrip())


def _cells(ranked: list[tuple[str, Look]]) -> dict[str, str]:
    """Two characters for each value, so that the grid is square and can be read without colour too."""
    pairs = (first + second for first, second in itertools.permutations(string.ascii_letters, 2))
    symbols = itertools.chain(_DOUBLED, pairs)
    colored = streams.wants_color()
    cells = {}
    for rank, (text, look) in enumerate(ranked):
        cells[text] = _BLANK if look.is_blank else next(symbols)
        if colored and not look.is_blank:
            color = look.color or _color_of_rank(rank)
            shade = (color[0] * 2 // 3, color[1] * 2 // 3, color[2] * 2 // 3)
            cells[text] = click.style(cells[text], fg=shade, bg=color)
    return cells


def _color_of_rank(rank: int) -> Color:
    red, green, blue = colorsys.hsv_to_rgb((0.08 + rank * _GOLDEN_TURN) % 1, 0.5, 0.8)
    return round(red * 255), round(green * 255), round(blue * 255)
