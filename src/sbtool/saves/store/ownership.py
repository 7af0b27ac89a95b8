"""Leaving a store to its owner after a run as root, as with sudo."""

import contextlib
import os
import stat
import sys
from pathlib import Path


def make_folder(path: Path) -> None:
    """Make a private folder. What root makes in someone's folder becomes theirs, and so do its parents."""
    missing = [folder for folder in (path, *path.parents) if not folder.exists()]
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    if sys.platform != "win32" and missing and os.geteuid() == 0:
        above = missing[-1].parent.stat()
        for folder in missing:
            with contextlib.suppress(OSError):
                os.chown(folder, above.st_uid, above.st_gid, follow_symlinks=False)


def give_to_owner_of_folder(file: Path) -> None:
    if sys.platform != "win32" and os.geteuid() == 0 and file.lstat().st_nlink == 1:
        owner = file.parent.stat()
        os.chown(file, owner.st_uid, owner.st_gid, follow_symlinks=False)


def give_back(store: Path) -> None:
    """As root, give all that root has in the store to the owner of its folder."""
    if sys.platform != "win32" and os.geteuid() == 0:
        with contextlib.suppress(OSError):
            owner = store.stat()
            # The walk follows no link, so nothing outside the store can change hands.
            for _, folders, files, descriptor in os.fwalk(store) if owner.st_uid else ():
                for name in (*folders, *files):
                    with contextlib.suppress(OSError):
                        status = os.stat(name, dir_fd=descriptor, follow_symlinks=False)
                        if status.st_uid == 0 and (stat.S_ISDIR(status.st_mode) or status.st_nlink == 1):
                            os.chown(
                                name, owner.st_uid, owner.st_gid, dir_fd=descriptor, follow_symlinks=False
                            )


def left_to_root(store: Path) -> str | None:
    """What to tell its owner, if a run as root was killed before it could give the store back."""
    if sys.platform != "win32" and store.is_dir() and store.stat().st_uid == os.geteuid() != 0:
        with contextlib.suppress(OSError):
            for path in (*store.iterdir(), *store.glob("*/*")):
                if path.lstat().st_uid == 0:
                    return f'{path} belongs to root; `sudo chown -R {os.geteuid()} "{store}"` gives it back'
    return None
