"""Messages between a process and its worker.

A pipe takes little at a time, so its sender waits until the other end has read nearly all. A tray is memory
that both share: a message is left there at once, and only a signal goes through the pipe.
"""

from __future__ import annotations

import mmap
import pickle
from collections.abc import Sequence
from typing import Any

#: One end of a `multiprocessing.Pipe`, whose class differs between systems.
Connection = Any
Tray = mmap.mmap

# Only the part that is used takes memory.
_TRAY_SIZE = 4 << 20


def new_tray() -> Tray:
    """It is shared with the processes that are forked later."""
    return mmap.mmap(-1, _TRAY_SIZE)


class Channel:
    """One end. An answer takes the tray of its question, so as many can be open as there are trays."""

    def __init__(self, connection: Connection, trays: Sequence[Tray]) -> None:
        self.connection = connection
        self._trays = trays
        self._sent = self._received = 0

    def offer(self, message: object) -> bool:
        """Send without waiting, if a tray is free and large enough."""
        if not self._trays or self._sent - self._received >= len(self._trays):
            return False
        tray = self._trays[self._sent % len(self._trays)]
        try:
            tray.seek(0)
            pickle.dump(message, tray, pickle.HIGHEST_PROTOCOL)
        except ValueError:
            return False
        self._post(b"")
        return True

    def send(self, message: object) -> None:
        if not self.offer(message):
            self._post(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def receive(self) -> Any:
        data = self.connection.recv_bytes() or self._trays[self._received % len(self._trays)]
        self._received += 1
        return pickle.loads(data)

    def close(self) -> None:
        self.connection.close()
        for tray in self._trays:
            tray.close()

    def _post(self, data: bytes) -> None:
        self.connection.send_bytes(data)
        self._sent += 1
