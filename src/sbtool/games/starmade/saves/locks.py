"""The game's SQL database writes the time into its lock file every ten seconds."""

import time

from sbtool.core.game import GameLock

_HEARTBEAT_MAGIC = b"HSQLLOCK"
# Two beats, so that one late beat does not pass for a stopped game.
_HEARTBEAT_SECONDS = 20


def _has_heartbeat(path: str) -> bool:
    with open(path, "rb") as file:
        magic, milliseconds = file.read(8), int.from_bytes(file.read(8))
    return magic == _HEARTBEAT_MAGIC and abs(time.time() - milliseconds / 1000) < _HEARTBEAT_SECONDS


LOCKS = (GameLock("index/.lck", 1, _has_heartbeat),)
