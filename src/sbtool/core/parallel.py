"""Running one function over many items on all cores."""

from __future__ import annotations

import functools
import itertools
import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from sbtool.core.errors import RefusedError

if TYPE_CHECKING:
    from sbtool.core.workers import Connection, Reply

T = TypeVar("T")
R = TypeVar("R")

# Windows cannot wait for more processes than this at once.
_MOST_WORKERS = 61
# Enough batches for each worker that one slow file does not leave the others idle for long.
_BATCHES_PER_WORKER = 32
# How far each worker may be ahead of a slow one, where the replies that wait must not fill memory.
_LEAD_PER_WORKER = 4
# A worker that is not forked starts Python and imports its modules first.
_SPAWNING_COST = 8


def core_count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(function: Callable[[T], R], items: Sequence[T], jobs: int | None = None) -> Iterator[R]:
    """Results in the order of `items`. The function, its items and its results must be picklable."""
    workers = min(jobs or core_count(), len(items), _MOST_WORKERS)
    if workers <= 1:
        yield from map(function, items)
        return
    size = max(len(items) // (workers * _BATCHES_PER_WORKER), 1)
    batches = [items[start : start + size] for start in range(0, len(items), size)]
    yield from _results(functools.partial(map, function), batches, workers, lead=len(batches))


def parallel_batches(
    function: Callable[[T], Iterable[R]],
    batches: Iterable[T],
    jobs: int | None,
    least: int,
    here: Callable[[T], Iterable[R]] | None = None,
) -> Generator[R, None, None]:
    """All results of each batch in turn, for a stream of batches of which only a few are in memory.

    Fewer than `least` do not repay forking workers. This process then does them, with `here` if given.
    An error, of a batch or of the stream, comes after all results before it.
    """
    cores = min(jobs or core_count(), _MOST_WORKERS)
    stream = _Lookahead(batches)
    if cores > 1 and stream.has(least) and (_can_fork() or stream.has(least * _SPAWNING_COST)):
        stream.has(cores)
        cores = min(cores, len(stream.ahead))
        yield from _results(function, stream, cores, cores * _LEAD_PER_WORKER)
    else:
        for batch in stream:
            yield from (here or function)(batch)
    if stream.error is not None:
        raise stream.error


class _Lookahead(Generic[T]):
    """Items up to the first error, which is kept for its turn."""

    def __init__(self, items: Iterable[T]) -> None:
        self._items = iter(items)
        self.ahead: deque[T] = deque()
        self.error: Exception | None = None

    def has(self, count: int) -> bool:
        if self.error is None and len(self.ahead) < count:
            try:
                self.ahead.extend(itertools.islice(self._items, count - len(self.ahead)))
            except Exception as error:
                self.error = error
        return len(self.ahead) >= count

    def __iter__(self) -> Iterator[T]:
        while self.has(1):
            yield self.ahead.popleft()


def _can_fork() -> bool:
    # Most commands never need multiprocessing, which is slow to import.
    from sbtool.core.workers import can_fork

    return can_fork()


def _results(
    function: Callable[[T], Iterable[R]], batches: Iterable[T], workers: int, lead: int
) -> Iterator[R]:
    from sbtool.core.workers import started

    with started(function, workers) as connections:
        for results, error in _replies(connections, batches, lead):
            yield from results
            if error is not None:
                raise error


def _replies(idle: list[Connection], batches: Iterable[T], lead: int) -> Iterator[Reply]:
    """Hand each batch to an idle worker, and give the replies in the order of the batches.

    No batch is begun while the reply to the one `lead` places before it has not been given.
    """
    from multiprocessing.connection import wait

    busy: dict[Connection, int] = {}
    done: dict[int, Reply] = {}
    waiting, wanted = enumerate(batches), 0
    upcoming = next(waiting, None)
    try:
        while upcoming or done or busy:
            if upcoming and idle and upcoming[0] < wanted + lead:
                connection = idle.pop()
                connection.send(upcoming[1])
                busy[connection] = upcoming[0]
                upcoming = next(waiting, None)
            elif busy and (ready := wait(list(busy), 0 if wanted in done else None)):
                connection = cast("Connection", ready[0])
                done[busy.pop(connection)] = connection.recv()
                idle.append(connection)
            else:
                yield done.pop(wanted)
                wanted += 1
    except (EOFError, OSError):
        raise RefusedError("a worker process was killed", "if memory ran out, try --jobs 1") from None
