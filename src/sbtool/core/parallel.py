"""Running one function over many items on all cores."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from sbtool.core.errors import RefusedError

T = TypeVar("T")
R = TypeVar("R")

# Windows cannot wait for more processes than this at once.
_MOST_WORKERS = 61
# Enough batches for each worker that one slow file does not leave the others idle for long.
_BATCHES_PER_WORKER = 32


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
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    # Ctrl-C reaches the workers too, which should end without a traceback each.
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_DFL))
    try:
        yield from pool.map(function, items, chunksize=max(len(items) // (workers * _BATCHES_PER_WORKER), 1))
    except BrokenProcessPool:
        raise RefusedError("a worker process was killed", "if memory ran out, try --jobs 1") from None
    finally:
        pool.shutdown(cancel_futures=True)
