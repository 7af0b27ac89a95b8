"""Sharing out work on objects among threads, within a bound on memory."""

import threading
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_BUDGET = 100 << 20


class _Reserved:
    changed = threading.Condition()
    taken = 0


@contextmanager
def reserve_memory(size: int) -> Iterator[None]:
    """Wait until so many bytes fit beside the other threads' work, or there is none. Never nest these."""
    wanted = min(max(size, 0), _BUDGET)
    with _Reserved.changed:
        _Reserved.changed.wait_for(lambda: _Reserved.taken + wanted <= _BUDGET)
        _Reserved.taken += wanted
    try:
        yield
    finally:
        with _Reserved.changed:
            _Reserved.taken -= wanted
            _Reserved.changed.notify_all()


def one_ahead(items: Iterator[T]) -> Generator[T]:
    """Yield the items, each made by another thread while the one before is used."""
    from concurrent.futures import ThreadPoolExecutor

    def make() -> T | None:
        return next(items, None)

    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(make)
        while (item := coming.result()) is not None:
            coming = thread.submit(make)
            yield item
