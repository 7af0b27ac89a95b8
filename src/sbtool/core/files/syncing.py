"""Making what was written survive a power cut."""

import contextlib
import errno
import functools
import os
import sys
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import IO, cast

_UNSUPPORTED = (errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOTTY, errno.EINVAL)
_SYNC_FILE_RANGE_WRITE = 2
_WRITEBACK_STEP = 8 << 20


def write_steadily(file: IO[bytes], chunks: Iterable[bytes], is_read_back: bool = False) -> None:
    """Like `writelines`, with the disk at work meanwhile, so that a sync has little left to wait for."""
    waiting = 0
    for chunk in chunks:
        waiting += file.write(chunk)
        if waiting >= _WRITEBACK_STEP:
            start_writeback(file)
            waiting = 0
            # A large copy would push a running game's files out of the cache, and reusing memory is faster.
            if sys.platform == "linux" and not is_read_back:
                with contextlib.suppress(OSError):
                    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def start_writeback(file: IO[bytes]) -> None:
    """Set the disk to work on what was written so far, and do not wait for it."""
    file.flush()
    if start := _linux_call("sync_file_range", "c_int", "c_int64", "c_int64", "c_uint"):
        start(file.fileno(), 0, 0, _SYNC_FILE_RANGE_WRITE)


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


def sync_file_systems(folders: Collection[str]) -> bool:
    """Sync the file systems of `folders`, on the one system that has a call for it."""
    syncfs = _linux_call("syncfs", "c_int")
    if syncfs is None:
        return False
    for folder in {os.stat(folder).st_dev: folder for folder in folders}.values():
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            # Syncing each file then either works or tells which failed, and why.
            if syncfs(descriptor) != 0:
                return False
        finally:
            os.close(descriptor)
    return True


@functools.cache
def _linux_call(name: str, *types: str) -> Callable[..., int] | None:
    """A system call that Python does not offer, by the names of its arguments' ctypes."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            call = getattr(ctypes.CDLL(None), name)
            call.argtypes = [getattr(ctypes, each) for each in types]
            return cast(Callable[..., int], call)
    return None
