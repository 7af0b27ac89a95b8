"""Running one function over many items on all cores.

ProcessPoolExecutor cannot be left early: it finishes the work under way, which after `| head` can take
minutes, and it hangs if a worker is killed while sending a result. So each worker has a pipe of its own.
"""

from __future__ import annotations

import functools
import itertools
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Generic, TypeVar

from sbtool.core.errors import RefusedError
from sbtool.core.game import game_modules, hand_over

#: One end of a `multiprocessing.Pipe`, whose class differs between systems.
Connection = Any
T = TypeVar("T")
R = TypeVar("R")

# Windows cannot wait for more processes than this at once.
_MOST_WORKERS = 61
# Enough batches for each worker that one slow file does not leave the others idle for long.
_BATCHES_PER_WORKER = 32
# How far each worker may be ahead of a slow one, where the replies that wait must not fill memory.
_LEAD_PER_WORKER = 3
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

    Fewer than `least` do not repay forking workers, and this process does them, with `here` if given.
    An error, of a batch or of the stream, comes after all results before it.
    """
    workers = min(jobs or core_count(), _MOST_WORKERS)
    stream = _Lookahead(batches)
    if workers > 1 and stream.has(least) and (_can_fork() or stream.has(least * _SPAWNING_COST)):
        stream.has(workers)
        workers = min(workers, len(stream.ahead))
        yield from _results(function, stream, workers, lead=workers * _LEAD_PER_WORKER)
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
    from multiprocessing import get_start_method

    return get_start_method() == "fork"


def _results(
    function: Callable[[T], Iterable[R]], batches: Iterable[T], workers: int, lead: int
) -> Iterator[R]:
    with _workers(function, workers) as connections:
        for results, error in _replies(connections, batches, lead):
            yield from results
            if error is not None:
                raise error


@contextmanager
def _workers(function: Callable[[T], R], count: int) -> Iterator[list[Connection]]:
    from multiprocessing import Pipe, Process

    # Nothing large is sent to a worker before it has answered: were it dead, the write would never end.
    inherited = function if _can_fork() else None
    processes = {}
    try:
        try:
            with _without_arguments(), _deaf_to_ctrl_c():
                for _ in range(count):
                    ours, theirs = Pipe()
                    arguments = (inherited, game_modules(), theirs, ours)
                    process = Process(target=_serve, args=arguments, daemon=True)
                    process.start()
                    processes[ours] = process
                    theirs.close()
            for connection, process in processes.items():
                _await_greeting(connection, process.sentinel)
                if inherited is None:
                    connection.send(function)
        except (EOFError, OSError):
            raise RefusedError("a worker process was killed, or could not start", "try --jobs 1") from None
        yield list(processes)
    finally:
        for connection, process in processes.items():
            process.kill()
            process.join()
            connection.close()


def _await_greeting(connection: Connection, sentinel: int) -> None:
    """On Windows the pipe stays open if a worker dies before it has taken its end, so watch the process."""
    from multiprocessing.connection import wait

    if connection not in wait([connection, sentinel]):
        raise EOFError
    connection.recv()


@contextmanager
def _without_arguments() -> Iterator[None]:
    """A spawned worker is sent the command line, which may name thousands of files."""
    arguments, sys.argv = sys.argv, sys.argv[:1]
    try:
        yield
    finally:
        sys.argv = arguments


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Workers inherit this, and so print no traceback if Ctrl-C comes while they are still loading."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        if not _can_fork():
            from multiprocessing import resource_tracker

            # Starting with the first worker, it would let the signal through again.
            resource_tracker.ensure_running()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _replies(
    connections: list[Connection], batches: Iterable[T], lead: int
) -> Iterator[tuple[list[Any], Exception | None]]:
    """Hand each batch to the next free worker, and give the replies in the order of the batches.

    No batch is handed out while the reply to the one `lead` places before it has not been given.
    """
    from multiprocessing.connection import wait

    idle, waiting = list(connections), enumerate(batches)
    busy: dict[Connection, int] = {}
    done: dict[int, tuple[list[Any], Exception | None]] = {}
    upcoming = next(waiting, None)
    wanted = 0
    try:
        while upcoming or busy or done:
            while idle and upcoming and upcoming[0] < wanted + lead:
                busy[idle[-1]] = upcoming[0]
                idle.pop().send(upcoming[1])
                upcoming = next(waiting, None)
            ready: list[Connection] = wait(list(busy), 0 if wanted in done else None) if busy else []
            for connection in ready:
                done[busy.pop(connection)] = connection.recv()
                idle.append(connection)
            if not ready:
                yield done.pop(wanted)
                wanted += 1
    except (EOFError, OSError):
        raise RefusedError("a worker process was killed", "if memory ran out, try --jobs 1") from None


def _serve(
    function: Callable[[T], Iterable[R]] | None,
    games: Sequence[str],
    connection: Connection,
    parents_end: Connection,
) -> None:
    # Ctrl-C reaches the workers too. It is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Without its copy of the other end, a worker notices when the parent has been killed.
    parents_end.close()
    # A worker that was spawned, and not forked, starts with the built-in games.
    hand_over(games)
    with suppress(EOFError, ConnectionError):
        connection.send(None)
        function = function or connection.recv()
        while True:
            connection.send(_run(function, connection.recv()))


def _run(function: Callable[[T], Iterable[R]], batch: T) -> tuple[list[R], Exception | None]:
    results: list[R] = []
    try:
        results.extend(function(batch))
    except Exception as error:
        import traceback

        # A traceback does not cross to another process, and --debug should show this one.
        error.add_note(traceback.format_exc())
        return results, error
    return results, None
