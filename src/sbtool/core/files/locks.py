"""Telling whether a game has a save open, and keeping two runs of sbtool apart.

The games leave their lock files behind, so the lock itself is tested, and the file is never written.
"""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import RefusedError

_BUSY = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
_HEARTBEAT_MAGIC = b"HSQLLOCK"
# Two beats, so that one late beat does not pass for a stopped game.
_HEARTBEAT_SECONDS = 20
# A server keeps its lock in worlds/<name>/ or server-database/<name>/.
_LEVELS_TO_A_SAVE = 2

if sys.platform == "win32":
    import msvcrt

    def try_lock(descriptor: int) -> bool:
        """Lock an open file until it is closed or the process ends. False if another process has it."""
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except OSError as error:
            if error.errno in _BUSY:
                return False
            raise
        return True

    def _has_record_lock(path: str) -> bool:
        # Starbound opens its file unshared; Java locks a range of bytes.
        with open(path, "rb") as file:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)
        return False

    _has_flock = _has_record_lock
    _MEANS_HELD: tuple[int, ...] = _BUSY

else:
    import fcntl

    def try_lock(descriptor: int) -> bool:
        """Lock an open file until it is closed or the process ends. False if another process has it."""
        return not _is_refused(fcntl.flock, descriptor, fcntl.LOCK_EX)

    # On Linux neither kind of lock sees the other.
    def _has_flock(path: str) -> bool:
        with open(path, "rb") as file:
            return _is_refused(fcntl.flock, file.fileno(), fcntl.LOCK_SH)

    def _has_record_lock(path: str) -> bool:
        with open(path, "rb") as file:
            return _is_refused(fcntl.lockf, file.fileno(), fcntl.LOCK_SH)

    def _is_refused(lock: Callable[[int, int], object], descriptor: int, kind: int) -> bool:
        try:
            lock(descriptor, kind | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in _BUSY:
                return True
            raise
        return False

    _MEANS_HELD: tuple[int, ...] = ()


def _has_heartbeat(path: str) -> bool:
    """StarMade's SQL database writes the time into its lock file every ten seconds."""
    with open(path, "rb") as file:
        magic, milliseconds = file.read(8), int.from_bytes(file.read(8))
    return magic == _HEARTBEAT_MAGIC and abs(time.time() - milliseconds / 1000) < _HEARTBEAT_SECONDS


class GameLock(NamedTuple):
    game: str
    #: The lock file, from the top of the save folder.
    name: str
    #: How many folders below that top the game keeps files.
    depth: int
    test: Callable[[str], bool]


_LOCKS = (
    GameLock("Starbound", "universe/universe.lock", 2, _has_flock),
    GameLock("Starbound", "universe.lock", 0, _has_flock),
    GameLock("Minecraft", "session.lock", 5, _has_record_lock),
    GameLock("Minecraft", "db/LOCK", 1, _has_record_lock),
    GameLock("StarMade", "index/.lck", 1, _has_heartbeat),
)
_LOCK_ENDINGS = tuple(f"/{lock.name}" for lock in _LOCKS)


class HeldLock(NamedTuple):
    game: str
    path: Path

    def __str__(self) -> str:
        return f"{self.game} is running and holds {self.path}"


def is_lock_file(path: str) -> bool:
    """Whether a path with `/` between its parts names a game's lock."""
    return f"/{path}".endswith(_LOCK_ENDINGS)


def held_locks(path: Path, below: bool = False) -> Iterator[HeldLock]:
    """The locks that a running game holds on the save that `path` is or lies in, and those `below` it."""
    path = path.resolve()
    above = [path, *path.parents] if path.is_dir() else list(path.parents)
    inside = list(_subfolders(path, _LEVELS_TO_A_SAVE)) if below else []
    for lock in _LOCKS:
        for folder in [*above[: lock.depth + 1], *inside]:
            if _is_held(lock, file := os.path.join(folder, lock.name)):
                yield HeldLock(lock.game, Path(file))


def require_unlocked(path: Path, below: bool = False) -> None:
    for held in held_locks(path, below):
        raise RefusedError(f"{path}: {held}", f"quit {held.game} and try again")


def _is_held(lock: GameLock, path: str) -> bool:
    try:
        return os.path.isfile(path) and lock.test(path)
    except OSError as error:
        return error.errno in _MEANS_HELD


def _subfolders(folder: Path, levels: int) -> Iterator[Path]:
    try:
        with os.scandir(folder) as items:
            children = [Path(item) for item in items if not item.is_file() and os.path.isdir(item)]
    except OSError:
        return
    for child in children:
        yield child
        if levels > 1:
            yield from _subfolders(child, levels - 1)
