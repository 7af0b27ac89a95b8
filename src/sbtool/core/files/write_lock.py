"""Keeping two runs of sbtool from replacing files in one folder at the same moment."""

from __future__ import annotations

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.errors import RefusedError
from sbtool.core.files.locks import try_lock
from sbtool.core.files.long_paths import any_length

#: The lock is held for a few renames only.
PATIENCE_SECONDS = 30
_PAUSE_SECONDS = 0.005

if sys.platform == "win32":

    def _take(folder: Path, held: contextlib.ExitStack) -> bool:
        # A folder cannot be locked. The system deletes this file when its last user ends, in whatever way.
        try:
            descriptor = os.open(
                any_length(folder / ".lock.sbtool-tmp"), os.O_RDWR | os.O_CREAT | os.O_TEMPORARY
            )
        except PermissionError:
            # It is just being deleted.
            return False
        try:
            is_taken = try_lock(descriptor)
        except OSError:
            # Some network drives have no locks.
            is_taken = True
        if is_taken:
            held.callback(os.close, descriptor)
        else:
            os.close(descriptor)
        return is_taken

else:

    def _take(folder: Path, held: contextlib.ExitStack) -> bool:
        # The folder itself is locked, so there is no file to leave behind.
        with contextlib.ExitStack() as opened:
            try:
                descriptor = os.open(folder, os.O_RDONLY)
                opened.callback(os.close, descriptor)
                if not try_lock(descriptor):
                    return False
            except OSError:
                # Some network drives have no locks.
                return True
            held.push(opened.pop_all())
        return True


@contextlib.contextmanager
def write_lock(folder: Path) -> Iterator[None]:
    """Lock `folder` against other runs. Hold this from the last check of a file in it to its rename."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    with contextlib.ExitStack() as held:
        while not _take(folder, held):
            if time.monotonic() >= deadline:
                raise RefusedError(f"{folder}: another program has locked the folder", "try again")
            time.sleep(_PAUSE_SECONDS)
        yield
