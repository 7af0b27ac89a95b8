"""Sharing out work on objects among threads, within a bound on memory."""

import threading
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_BUDGET = 100 << 20


class _Room:
    changed = threading.Condition()
    taken = 0


@contextmanager
def room_for(size: int) -> Iterator[None]:
    """Wait until so many bytes fit beside the other threads' work, or there is none. Never nest these."""
    wanted = min(max(size, 0), _BUDGET)
    with _Room.changed:
        _Room.changed.wait_for(lambda: _Room.taken + wanted <= _BUDGET)
        _Room.taken += wanted
    try:
        yield
    finally:
        with _Room.changed:
            _Room.taken -= wanted
            _Room.changed.notify_all()


def one_ahead(items: Iterator[T]) -> Generator[T]:
    """Another thread makes each item while the one before is used, so that one large file uses two cores."""
    from concurrent.futures import ThreadPoolExecutor

    def make() -> T | None:
        return next(items, None)

    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(make)
        while (item := coming.result()) is not None:
            coming = thread.submit(make)
            yield item
