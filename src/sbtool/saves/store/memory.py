"""Objects are packed and unpacked in memory, so threads take turns with the large ones."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sbtool.saves.store.frames import LARGEST

_BUDGET = 4 * LARGEST


class _Room:
    changed = threading.Condition()
    taken = 0


@contextmanager
def room_for(size: int, copies: int) -> Iterator[None]:
    """Wait until so many copies of a file fit beside the other threads' work. Never nest these."""
    wanted = min(copies * min(max(size, 0), LARGEST), _BUDGET)
    with _Room.changed:
        _Room.changed.wait_for(lambda: _Room.taken + wanted <= _BUDGET)
        _Room.taken += wanted
    try:
        yield
    finally:
        with _Room.changed:
            _Room.taken -= wanted
            _Room.changed.notify_all()
