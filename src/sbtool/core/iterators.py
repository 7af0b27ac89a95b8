"""Helpers for results that are streamed."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TypeVar

T = TypeVar("T")


def with_first_taken(items: Iterator[T]) -> Iterator[T]:
    """The same items. The first is made now, so that no header or bracket is printed before its error."""
    return itertools.chain(list(itertools.islice(items, 1)), items)
