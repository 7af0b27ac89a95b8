"""Renaming and removing files that a virus scanner or Windows' indexer has open for a moment."""

import contextlib
import errno
import os
import time
from collections.abc import Callable

from sbtool.core.files.long_paths import any_length, short_form
from sbtool.core.files.source import PathName

# Access denied, and sharing violation.
_HELD = (5, 32)
#: Before each further attempt, in seconds.
PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.8)


class HeldError(PermissionError):
    """A file stayed held by another program through every retry. `filename` names it."""


def replace(new: PathName, target: PathName) -> None:
    """`os.replace`, whose error names the target. It gives up if that changes while it waits."""
    source, place = any_length(new), any_length(target)
    try:
        os.replace(source, place)
    except OSError as error:
        if not _is_held(error):
            raise
        before = _state_of(place)

        def attempt() -> None:
            if _state_of(place) != before:
                raise OSError(errno.EBUSY, "another program has just changed it", short_form(place))
            os.replace(source, place)

        _retry(attempt, place)


def remove(path: PathName) -> None:
    _patiently(os.unlink, any_length(path))


def remove_folder(path: PathName) -> None:
    _patiently(os.rmdir, any_length(path))


def discard(path: PathName) -> None:
    """Remove a file that does no harm if it stays."""
    with contextlib.suppress(OSError):
        remove(path)


def _patiently(action: Callable[[str], None], place: str) -> None:
    try:
        action(place)
    except OSError as error:
        if not _is_held(error):
            raise
        _retry(lambda: action(place), place)


def _retry(action: Callable[[], None], place: str) -> None:
    for pause in PAUSES:
        time.sleep(pause)
        try:
            return action()
        except OSError as error:
            if not _is_held(error):
                raise
    cause = "another program, such as a virus scanner, holds it open, or access is denied"
    raise HeldError(errno.EACCES, cause, short_form(place))


def _is_held(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _HELD


def _state_of(place: str) -> tuple[int, int] | None:
    with contextlib.suppress(OSError):
        status = os.stat(place)
        return status.st_size, status.st_mtime_ns
    return None
