"""The answer no of a listing that its filters have left empty."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from sbtool.core.errors import NotFoundError
from sbtool.ops.context import Context

T = TypeVar("T")


class NoMatchError(NotFoundError):
    """The filters leave no row. The library gives an empty listing in its place."""


def matched(ctx: Context, rows: Iterable[T], problem: str, *filters: object) -> Iterator[T]:
    """Yield the rows, and note `problem` if there are none and any filter is set."""
    is_empty = True
    for row in rows:
        is_empty = False
        yield row
    if is_empty and any(filters):
        ctx.fail(NoMatchError(problem))
