"""Running one function over many items on all cores.

ProcessPoolExecutor cannot be left early: it finishes the work under way, which after `| head` can take
minutes, and it hangs if a worker is killed while sending a result. So each worker has a pipe of its own.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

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
    with _workers(function, workers) as connections:
        for results, error in _replies(connections, batches):
            yield from results
            if error is not None:
                raise error


@contextmanager
def _workers(function: Callable[[T], R], count: int) -> Iterator[list[Connection]]:
    from multiprocessing import Pipe, Process, get_start_method

    # Nothing large is sent to a worker before it has answered: were it dead, the write would never end.
    inherited = function if get_start_method() == "fork" else None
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
        from multiprocessing import get_start_method, resource_tracker

        if get_start_method() != "fork":
            # Starting with the first worker, it would let the signal through again.
            resource_tracker.ensure_running()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _replies(
    idle: list[Connection], batches: list[Sequence[T]]
) -> Iterator[tuple[list[Any], Exception | None]]:
    """Hand each batch to the next free worker, and give the replies in the order of the batches."""
    from multiprocessing.connection import wait

    waiting = list(enumerate(batches))[::-1]
    busy: dict[Connection, int] = {}
    done = {}

    def hand_out(connection: Connection) -> None:
        if waiting:
            busy[connection], batch = waiting.pop()
            connection.send(batch)

    try:
        for connection in idle:
            hand_out(connection)
        for wanted in range(len(batches)):
            while wanted not in done:
                ready: list[Connection] = wait(list(busy))
                for connection in ready:
                    done[busy.pop(connection)] = connection.recv()
                    hand_out(connection)
            yield done.pop(wanted)
    except (EOFError, OSError):
        raise RefusedError("a worker process was killed", "if memory ran out, try --jobs 1") from None


def _serve(
    function: Callable[[T], R] | None, games: Sequence[str], connection: Connection, parents_end: Connection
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


def _run(function: Callable[[T], R], batch: Sequence[T]) -> tuple[list[R], Exception | None]:
    results: list[R] = []
    try:
        results.extend(map(function, batch))
    except Exception as error:
        import traceback

        # A traceback does not cross to another process, and --debug should show this one.
        error.add_note(traceback.format_exc())
        return results, error
    return results, None
