"""Putting Ctrl-C off for the few steps that must not be left half done."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# A closed terminal, and a service that is being stopped, ask in the same way. Windows has no SIGHUP.
_REQUESTS_TO_STOP = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def interrupts_held() -> Iterator[list[int]]:
    """Defer stop signals, and give those received so far. The first acts when the block has ended well."""
    received: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _REQUESTS_TO_STOP if is_main and hasattr(signal, name)]
    handlers = {number: signal.getsignal(number) for number in numbers}
    # None is a handler that Python did not install, and so cannot put back.
    handlers = {number: old for number, old in handlers.items() if old not in (None, signal.SIG_IGN)}
    try:
        for number in handlers:
            signal.signal(number, lambda number, frame: received.append(number))
        yield received
    finally:
        for number, old in handlers.items():
            signal.signal(number, old)
    if received:
        signal.raise_signal(received[0])
