"""Rows as a table, JSON, JSON lines, CSV or TSV, written as they come."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sbtool.core.errors import SbtoolError
from sbtool.core.escape import printable
from sbtool.core.iterators import with_first_taken
from sbtool.core.json.write import Verbatim, dumps, iter_json
from sbtool.core.values import Float, Value
from sbtool.output import streams

Row = Mapping[str, Value]
#: Words for people in place of a column's value.
Wording = Mapping[str, Callable[[Value], str]]

_ROWS_AT_ONCE = 1000
_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBERS = r"[-\d.,_: ]+"


class Page(NamedTuple):
    """Some rows of a listing, made ready by any process: as text, or for a table as they are."""

    row_count: int
    content: bytes | list[Row]


class Pager(NamedTuple):
    """`print_rows` in two halves, so that workers can do the first."""

    columns: Sequence[str]
    #: None for tab-separated rows without a header.
    style: str | None

    @classmethod
    def for_stdout(cls, columns: Sequence[str], style: str | None) -> Pager:
        return cls(columns, "table" if is_table(style) else style)

    def pages(self, rows: Iterable[Row]) -> Iterator[Page]:
        return (Page(len(batch), self._content(batch)) for batch in _batches(iter(rows)))

    def print(self, pages: Iterable[Page], wording: Wording | None = None) -> int:
        """Print the pages, and return how many rows they had."""
        count = 0

        def contents() -> Iterator[Any]:
            nonlocal count
            for page in pages:
                count += page.row_count
                yield page.content

        every = with_first_taken(contents())
        if self.style == "table":
            _print_table(itertools.chain.from_iterable(every), self.columns, wording or {})
        elif self.style == "json":
            streams.write_text(iter_json(map(Verbatim, every)))
        else:
            header = [_header(self.columns, self.style)] if self.style in ("csv", "tsv") else []
            streams.write_text(itertools.chain(header, every))
        return count

    def _content(self, rows: list[Row]) -> bytes | list[Row]:
        if self.style == "table":
            return rows
        if self.style == "json":
            return b",\n  ".join(map(dumps, rows))
        if self.style == "jsonl":
            return b"\n".join([*map(dumps, rows), b""])
        return _lines(rows, self.columns, self.style)


def print_rows(
    rows: Iterable[Row], columns: Sequence[str], style: str | None, wording: Wording | None = None
) -> int:
    """Print a listing, and return how many rows it had.

    JSON holds the whole of each row; the other styles hold `columns`. With no `style`, a terminal gets a
    table and a pipe gets tab-separated rows without a header. `wording` applies to the table alone.
    """
    count = 0

    def counted() -> Iterator[Row]:
        nonlocal count
        for row in rows:
            count += 1
            yield row

    every = with_first_taken(counted())
    if style == "json":
        streams.write_text(iter_json(every))
    elif style == "jsonl":
        streams.write_text(dumps(row) + b"\n" for row in every)
    elif is_table(style):
        _print_table(every, columns, wording or {})
    else:
        streams.write_text(_separated(every, columns, style))
    return count


def print_json_line(value: Value) -> None:
    streams.write_text([dumps(value), b"\n"])


def is_table(style: str | None) -> bool:
    return style == "table" or (style is None and streams.is_terminal())


def cell_text(value: Value) -> str:
    """Any value as one safe line. Null is empty."""
    if type(value) is int:
        return str(value)
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, float):
        return repr(value.shortest() if isinstance(value, Float) else float(value))
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:d}"
    return "" if value is None else printable(dumps(value).decode())


def _sheet_cell(value: Value) -> str:
    return _inert(cell_text(value)) if isinstance(value, str) else cell_text(value)


def _csv_cell(value: Value) -> str:
    text = _sheet_cell(value)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in '",;') else text


def _batches(rows: Iterator[Row]) -> Iterator[list[Row]]:
    batch: list[Row] = []
    try:
        for row in rows:
            batch.append(row)
            if len(batch) == _ROWS_AT_ONCE:
                yield batch
                batch = []
    except SbtoolError:
        # What came before the damage is still worth seeing.
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def _separated(rows: Iterator[Row], columns: Sequence[str], style: str | None) -> Iterator[bytes]:
    if style is not None:
        yield _header(columns, style)
    for batch in _batches(rows):
        yield _lines(batch, columns, style)


def _header(columns: Sequence[str], style: str | None) -> bytes:
    return (("," if style == "csv" else "\t").join(columns) + "\n").encode()


def _lines(rows: list[Row], columns: Sequence[str], style: str | None) -> bytes:
    separator = "," if style == "csv" else "\t"
    table = [list(map(row.get, columns)) for row in rows]
    if numbers := _only_numbers(table):
        return numbers.replace(b",", separator.encode())
    # A pipe gets the names as they are, since the next command needs them so.
    cell = _csv_cell if style == "csv" else _sheet_cell if style == "tsv" else cell_text
    return "".join(separator.join(map(cell, line)) + "\n" for line in table).encode()


def _only_numbers(table: list[list[Value]]) -> bytes | None:
    """Lines of comma-separated cells if all are numbers or null: the fast way for millions of tiles."""
    if not all(isinstance(value, int | float | None) for value in table[0]):
        return None
    text = dumps(table)[2:-2].replace(b"],[", b"\n").replace(b"null", b"") + b"\n"
    return None if any(mark in text for mark in b'"[]{') else text


def _print_table(rows: Iterator[Row], columns: Sequence[str], wording: Wording) -> None:
    from sbtool.output.table import Column, print_table

    def column(name: str, values: list[Value]) -> Column:
        words = wording.get(name)
        cells = [cell_text(words(value) if words and value is not None else value) for value in values]
        return Column(
            name.replace("_", " "), cells, all(isinstance(value, int | float | None) for value in values)
        )

    # A table is measured before any of it is printed, so a long listing comes as several.
    for batch in _batches(rows):
        print_table([column(name, [row.get(name) for row in batch]) for name in columns])


def _inert(text: str) -> str:
    """Put a quote before text that a spreadsheet would run as a formula."""
    is_formula = text.lstrip().startswith(_FORMULA_STARTS) and not re.fullmatch(_NUMBERS, text)
    return "'" + text if is_formula else text
