"""Making what was written survive a power cut."""

import contextlib
import errno
import os
import sys
from pathlib import Path

_UNSUPPORTED = (errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOTTY, errno.EINVAL)


def sync_file(descriptor: int) -> None:
    if not empty_drive_cache(descriptor):
        os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Make the renames in `folder` durable, where the system and the file system can."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                sync_file(descriptor)
            finally:
                os.close(descriptor)


def empty_drive_cache(descriptor: int) -> bool:
    """On macOS `fsync` gets data only as far as the drive's cache. False if there is no such call here."""
    if sys.platform != "win32":
        import fcntl

        if (request := getattr(fcntl, "F_FULLFSYNC", None)) is not None:
            try:
                fcntl.fcntl(descriptor, request)
            except OSError as error:
                # Network drives lack it.
                if error.errno in _UNSUPPORTED:
                    return False
                raise
            return True
    return False
