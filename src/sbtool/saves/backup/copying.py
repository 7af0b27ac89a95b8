"""Copying one file into the store while a game may be writing to it."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from typing import IO, NamedTuple

from sbtool.core.files.source import CHUNK_SIZE
from sbtool.saves.entries import Entry
from sbtool.saves.feedback import Advance, ignore
from sbtool.saves.store.frames import LARGEST
from sbtool.saves.store.new_objects import NewObjects, reserve_to_copy
from sbtool.saves.store.objects import PIECE_SIZE

_ATTEMPTS = 4
_PAUSE_SECONDS = 0.1
# A write within one tick of the last may leave a file's times as they are. FAT's clock ticks in 2 s.
_FINE_TICK_NS = 20_000_000
_COARSE_TICK_NS = 2_100_000_000
_SECOND_NS = 1_000_000_000


class Copied(NamedTuple):
    #: None if the file is gone, or could not be read.
    entry: Entry | None
    #: Whether it stayed the same from the first byte to the last.
    is_stable: bool = True
    problem: str | None = None


class _UnreadableError(Exception):
    """An error of the file being read, as opposed to one of the store being written."""


class Copier(NamedTuple):
    new: NewObjects
    advance: Advance

    def copy(self, place: str, listed: Entry, earlier: str) -> Copied:
        """Copy a file, again if it changed meanwhile. A torn copy is kept in the end, as better than none.

        `earlier` is the hash of its last version, if it had one.
        """
        for attempt in range(_ATTEMPTS):
            is_last = attempt == _ATTEMPTS - 1
            time.sleep(attempt * _PAUSE_SECONDS)
            try:
                with reserve_to_copy(listed.size, earlier), open(place, "rb", buffering=0) as file:
                    advance = ignore if attempt else self.advance
                    copied = self._attempt(file, listed, earlier, advance, is_last)
            except FileNotFoundError:
                # Games replace a file by renaming, and for a moment there is none.
                copied = Copied(None, is_stable=is_last)
            except OSError as error:
                copied = Copied(None, is_last or isinstance(error, PermissionError), error.strerror)
            except _UnreadableError as error:
                copied = Copied(None, is_last, str(error))
            if copied.is_stable:
                break
        return copied

    def _attempt(
        self, file: IO[bytes], listed: Entry, earlier: str, advance: Advance, is_last: bool
    ) -> Copied:
        status = os.fstat(file.fileno())
        before = Entry.from_status(listed.path, status, listed.link)
        entry = before if _wait_out_tick(status) else before._replace(stamp="")
        staged = self.new.copy(_chunks(file, before.size, advance), earlier, before.size)
        entry = entry._replace(size=staged.size, sha256=staged.sha256)
        is_stable = Entry.from_status(listed.path, os.fstat(file.fileno())).is_untouched_since(before)
        if is_stable or is_last:
            self.new.keep(staged)
        else:
            self.new.drop(staged)
        return Copied(entry if is_stable else entry._replace(stamp=""), is_stable)


def _chunks(file: IO[bytes], size: int, advance: Advance) -> Iterator[bytes]:
    """Read at most `size` bytes, so that a file that keeps growing has an end."""
    step = PIECE_SIZE if size > LARGEST else CHUNK_SIZE
    try:
        while size and (chunk := file.read(min(size, step))):
            size -= len(chunk)
            advance(len(chunk))
            yield chunk
    except OSError as error:
        raise _UnreadableError(error.strerror) from error


def _wait_out_tick(status: os.stat_result) -> bool:
    """Whether any write from now on is sure to change the file's times. Waits for that if it takes little."""
    now = time.time_ns()
    # A modification time in the far future would be brought back by any write.
    is_set_by_hand = status.st_mtime_ns > now + _COARSE_TICK_NS
    last = status.st_ctime_ns if is_set_by_hand else max(status.st_ctime_ns, status.st_mtime_ns)
    remaining = last + (_FINE_TICK_NS if last % _SECOND_NS else _COARSE_TICK_NS) - now
    if 0 < remaining <= _FINE_TICK_NS:
        time.sleep(remaining / _SECOND_NS)
    return remaining <= _FINE_TICK_NS
