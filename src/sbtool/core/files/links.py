"""Symbolic links, and Windows' junctions, which Python takes for plain folders."""

import contextlib
import os
import stat
import sys

from sbtool.core.files.long_paths import short_form
from sbtool.core.files.source import PathName

# The tag of a junction. Other reparse points, such as OneDrive's, are files and folders like any others.
_MOUNT_POINT = 0xA0000003


def is_link_status(status: os.stat_result) -> bool:
    return stat.S_ISLNK(status.st_mode) or getattr(status, "st_reparse_tag", 0) == _MOUNT_POINT


def is_link(path: PathName) -> bool:
    try:
        return is_link_status(os.lstat(path))
    except OSError:
        return False


def make_link(target: str, path: str) -> None:
    if sys.platform == "win32" and os.path.isabs(target) and os.path.isdir(target):
        import _winapi

        # Anyone may make a junction, and few may make a symbolic link. Only those can lead to a server.
        if not (local := short_form(target)).startswith("\\\\"):
            with contextlib.suppress(OSError):
                return _winapi.CreateJunction(local, path)
            with contextlib.suppress(OSError):
                os.rmdir(path)
    return os.symlink(target, path)
