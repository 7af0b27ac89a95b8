"""The safe writer's temporary files."""

from __future__ import annotations

import contextlib
import os
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files import retry
from sbtool.core.files.long_paths import any_length
from sbtool.core.files.own_names import TEMPORARY_SUFFIX
from sbtool.core.files.source import Source
from sbtool.core.files.syncing import sync_file, write_steadily

_ABANDONED_AFTER_SECONDS = 24 * 60 * 60

#: The bytes themselves, their pieces, or a function that fills a seekable file.
Content = bytes | Iterable[bytes] | Callable[[IO[bytes]], object]
#: Reads the finished temporary file, and raises FormatError unless it is what was meant.
Verifier = Callable[[Source], object]


def temporary_name(target: Path) -> Path:
    """An unused name beside `target`, hidden so that no game loads it."""
    return Path(any_length(target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}{TEMPORARY_SUFFIX}")))


@contextlib.contextmanager
def finished(
    temporary: Path,
    path: Path,
    content: Content,
    verify: Verifier | None,
    like: Path | None = None,
) -> Iterator[tuple[Path, int]]:
    """Fill, sync and verify a temporary file for `path`, and remove it afterwards unless it was renamed."""
    try:
        with open(temporary, "x+b") as file:
            if like is not None and like.exists():
                _copy_access(like.stat(), temporary)
            if callable(content):
                content(file)
            elif isinstance(content, bytes):
                file.write(content)
            else:
                write_steadily(file, content, is_read_back=verify is not None)
            size = file.seek(0, os.SEEK_END)
            file.flush()
            sync_file(file.fileno())
        _read_back(temporary, path, size, content, verify)
        yield temporary, size
    finally:
        retry.discard(temporary)


def _read_back(temporary: Path, path: Path, size: int, content: Content, verify: Verifier | None) -> None:
    try:
        with Source(temporary.open("rb"), str(path)) as written:
            if written.size != size or (isinstance(content, bytes) and written.read_all() != content):
                raise FormatError(str(path), None, "it differs from what was written")
            if verify is not None:
                verify(written)
    except FormatError as error:
        raise RefusedError(
            f"not written, since the result does not read back: {error}", error.hint
        ) from error


def sweep_leftovers(folder: Path) -> None:
    """Remove the temporary files of writes that were killed, once no running write can own them."""
    # A restore gives its temporary files their old times, so the time of the last change tells the age.
    with contextlib.suppress(OSError):
        for path in folder.glob(f".*{TEMPORARY_SUFFIX}"):
            if path.is_file() and time.time() - path.stat().st_ctime > _ABANDONED_AFTER_SECONDS:
                path.unlink()


def _copy_access(status: os.stat_result, path: Path) -> None:
    if sys.platform != "win32":
        # An admin's edit must leave the file to the server's account. Others may not give files away.
        with contextlib.suppress(PermissionError):
            os.chown(path, status.st_uid, status.st_gid)
    # Memory cards and some network drives have no permissions to set.
    with contextlib.suppress(PermissionError):
        os.chmod(path, stat.S_IMODE(status.st_mode))
