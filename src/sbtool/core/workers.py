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

from sbtool.core.channel import Channel, Connection, Tray, new_tray
from sbtool.core.errors import RefusedError
from sbtool.core.game import game_modules, hand_over

T = TypeVar("T")
#: The results of a batch up to its error, if it had one.
Reply = tuple[list[Any], Exception | None]


def can_fork() -> bool:
    return get_start_method() == "fork"


def reply_to(function: Callable[[T], Iterable[Any]], batch: T) -> Reply:
    results: list[Any] = []
    try:
        results.extend(function(batch))
    except Exception as error:
        return results, error
    return results, None


@contextmanager
def started(function: Callable[[T], Iterable[Any]], count: int, trays: int) -> Iterator[list[Channel]]:
    """A channel to each of `count` workers. Only forked ones can have `trays`."""
    # Nothing large is sent to a worker before it has answered: were it dead, the write would never end.
    inherited = function if can_fork() else None
    processes = {}
    try:
        try:
            with _without_arguments(), _deaf_to_ctrl_c():
                for _ in range(count):
                    ours, theirs = Pipe()
                    shared = [new_tray() for _ in range(trays)]
                    arguments = (inherited, game_modules(), theirs, ours, shared)
                    process = Process(target=_serve, args=arguments, daemon=True)
                    process.start()
                    processes[Channel(ours, shared)] = process
                    theirs.close()
            for channel, process in processes.items():
                _await_greeting(channel.connection, process.sentinel)
                if inherited is None:
                    channel.connection.send(function)
        except (EOFError, OSError):
            raise RefusedError("a worker process was killed, or could not start", "try --jobs 1") from None
        yield list(processes)
    finally:
        for channel, process in processes.items():
            process.kill()
            process.join()
            channel.close()


def answering(channels: Iterable[Channel], may_wait: bool) -> list[Channel]:
    """Those that have something to receive."""
    by_connection = {channel.connection: channel for channel in channels}
    ready_ones = wait(list(by_connection), None if may_wait else 0) if by_connection else []
    return [by_connection[ready] for ready in ready_ones]


def _await_greeting(connection: Connection, sentinel: int) -> None:
    """On Windows the pipe stays open if a worker dies before it has taken its end, so watch the process."""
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
    trays: Sequence[Tray],
) -> None:
    # Ctrl-C reaches the workers too. It is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Without its copy of the other end, a worker notices when the parent has been killed.
    parents_end.close()
    # A worker that was spawned, and not forked, starts with the built-in games.
    hand_over(games)
    channel = Channel(connection, trays)
    with suppress(EOFError, ConnectionError):
        connection.send(None)
        function = function or connection.recv()
        while True:
            results, error = reply_to(function, channel.receive())
            if error is not None:
                import traceback

                # A traceback does not cross to another process, and --debug should show this one.
                error.add_note("".join(traceback.format_exception(error)))
            channel.send((results, error))
