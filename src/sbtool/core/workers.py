"""Worker processes, each of which answers one batch after another.

ProcessPoolExecutor cannot be left early: it finishes the work under way, which after `| head` can take
minutes, and it hangs if a worker is killed while sending a result. So each worker has a pipe of its own.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import Pipe, Process, get_start_method
from multiprocessing.connection import wait
from typing import Any, TypeVar

from sbtool.core.errors import RefusedError
from sbtool.core.game import game_modules, hand_over

T = TypeVar("T")
#: One end of a `multiprocessing.Pipe`, whose class differs between systems.
Connection = Any
#: The results of a batch up to its error, if it had one.
Reply = tuple[list[Any], Exception | None]


def can_fork() -> bool:
    return get_start_method() == "fork"


@contextmanager
def started(function: Callable[[T], Iterable[Any]], count: int) -> Iterator[list[Connection]]:
    """Start `count` workers, give a connection to each, and kill them at the end."""
    # Nothing large is sent to a worker before it has answered: were it dead, the write would never end.
    inherited = function if can_fork() else None
    processes = {}
    try:
        try:
            with _without_arguments(), _ctrl_c_blocked():
                for _ in range(count):
                    ours, theirs = Pipe()
                    process = Process(
                        target=_serve, args=(inherited, game_modules(), theirs, ours), daemon=True
                    )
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
    """Wait until a worker is ready, or raise EOFError if it dies first."""
    # On Windows the pipe stays open if a worker dies before it has taken its end, so watch the process.
    if connection not in wait([connection, sentinel]):
        raise EOFError
    connection.recv()


@contextmanager
def _without_arguments() -> Iterator[None]:
    """Hide the command line, which may name thousands of files and is sent to each spawned worker."""
    arguments, sys.argv = sys.argv, sys.argv[:1]
    try:
        yield
    finally:
        sys.argv = arguments


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """Hold Ctrl-C back. Workers inherit that, and so print no traceback while they are still loading."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        if not can_fork():
            from multiprocessing import resource_tracker

            # Starting with the first worker, it would let the signal through again.
            resource_tracker.ensure_running()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(
    function: Callable[[T], Iterable[Any]] | None,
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
            connection.send(_reply_to(function, connection.recv()))


def _reply_to(function: Callable[[T], Iterable[Any]], batch: T) -> Reply:
    results: list[Any] = []
    try:
        results.extend(function(batch))
    except Exception as error:
        import traceback

        # A traceback does not cross to another process, and --debug should show this one.
        error.add_note("".join(traceback.format_exception(error)))
        return results, error
    return results, None
