"""Telling whether a game has a save open.

Both games leave their lock files behind, so the lock itself is tested, and the file is never written.
"""

import errno
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import RefusedError


class GameLock(NamedTuple):
    game: str
    #: The lock file, from the top of the save folder.
    name: str
    #: How many folders below that top the game keeps files.
    depth: int
    #: flock, as opposed to a POSIX record lock; on Linux neither sees the other.
    whole_file: bool


_LOCKS = (
    GameLock("Starbound", "universe/universe.lock", 2, whole_file=True),
    GameLock("Starbound", "universe.lock", 0, whole_file=True),
    GameLock("Minecraft", "session.lock", 5, whole_file=False),
    GameLock("Minecraft", "db/LOCK", 1, whole_file=False),
)


class HeldLock(NamedTuple):
    game: str
    path: Path


def held_locks(path: Path) -> Iterator[HeldLock]:
    """The locks that a running game holds on the save folder that `path` is, or lies in."""
    path = path.resolve()
    folders = [path, *path.parents] if path.is_dir() else list(path.parents)
    for lock in _LOCKS:
        for folder in folders[: lock.depth + 1]:
            if _is_held(folder / lock.name, lock.whole_file):
                yield HeldLock(lock.game, folder / lock.name)


def require_unlocked(path: Path) -> None:
    for game, lock_file in held_locks(path):
        raise RefusedError(f"{path}: {game} is running and holds {lock_file}", f"quit {game} and try again")


if sys.platform == "win32":
    import msvcrt

    def _is_held(path: Path, whole_file: bool) -> bool:
        if not path.is_file():
            return False
        try:
            # Starbound opens its file unshared; Java locks a range of bytes.
            with path.open("rb") as file:
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)
        except OSError as error:
            return error.errno in (errno.EACCES, errno.EDEADLOCK)
        return False

else:
    import fcntl

    def _is_held(path: Path, whole_file: bool) -> bool:
        try:
            if not path.is_file():
                return False
            file = path.open("rb")
        except OSError:
            return False
        with file:
            try:
                (fcntl.flock if whole_file else fcntl.lockf)(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except OSError as error:
                return error.errno in (errno.EACCES, errno.EAGAIN)
        return False
