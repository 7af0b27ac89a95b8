"""Laying cells out for a terminal, without ever breaking a path or a name that someone may want to copy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sbtool.output import streams

_GAP = 2
# Wrapped more narrowly than this, a sentence is hard to read.
_NARROWEST_PROSE = 20
_PATH_TITLES = ("file", "folder", "path")


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    is_number: bool

    def full_width(self) -> int:
        return max(map(cell_len, [self.title, *self.cells]))

    def least_width(self) -> int:
        widest = max(map(cell_len, self.cells))
        is_prose = self.title not in _PATH_TITLES and any(" " in cell for cell in self.cells)
        return max(min(widest, _NARROWEST_PROSE) if is_prose else widest, *map(cell_len, self.title.split()))


def print_table(columns: Sequence[Column]) -> None:
    """Print a table, or where the terminal is too narrow for one, a paragraph for each row."""
    console = streams.console()
    if _total([column.full_width() for column in columns]) > console.width:
        columns = [column for column in columns if any(column.cells)]
    widths = _widths(columns, console.width)
    # Left to write for itself, rich would end the process with code 1 at a closed pipe.
    with console.capture() as captured:
        if widths:
            console.print(_table(columns, widths))
        else:
            _print_paragraphs(console, columns)
    streams.write_line("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _widths(columns: Sequence[Column], room: int) -> list[int] | None:
    widths = [column.least_width() for column in columns]
    if _total(widths) > room:
        return None
    wants = [column.full_width() - width for column, width in zip(columns, widths, strict=True)]
    # Serving the modest first leaves the fewest columns wrapped.
    for place in sorted(range(len(columns)), key=wants.__getitem__):
        widths[place] += min(wants[place], room - _total(widths))
    return widths


def _table(columns: Sequence[Column], widths: list[int]) -> Table:
    table = Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1), header_style="bold cyan"
    )
    for column, width in zip(columns, widths, strict=True):
        table.add_column(
            column.title, justify="right" if column.is_number else "left", width=width, overflow="fold"
        )
    for row in _rows(columns):
        table.add_row(*map(Text, row))
    return table


def _print_paragraphs(console: Console, columns: Sequence[Column]) -> None:
    for row in _rows(columns):
        lines: list[Text] = []
        for column, cell in zip(columns, row, strict=True):
            if not cell:
                continue
            fact = Text.assemble((f"{column.title}: ", "cyan"), cell)
            if lines and lines[-1].cell_len + _GAP + fact.cell_len <= console.width:
                lines[-1] += Text(" " * _GAP) + fact
            else:
                lines.append(Text(" " * _GAP if lines else "") + fact)
        # The terminal wraps what is still too long, and so keeps it one line for copying.
        console.print(Text("\n").join(lines), soft_wrap=True)


def _rows(columns: Sequence[Column]) -> Iterator[tuple[str, ...]]:
    return zip(*(column.cells for column in columns), strict=True)
