"""The files, folders and links of a save folder, by their paths inside it."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Container, Iterator
from typing import Literal, NamedTuple

#: The path of the save folder itself. Other paths have `/` between their parts, and no `./` before them.
ROOT = "."

_NAMES_ARE_UTF8 = sys.getfilesystemencoding() == "utf-8"


class Entry(NamedTuple):
    path: str
    type: Literal["file", "folder", "link"]
    mode: int
    uid: int
    gid: int
    mtime_ns: int
    size: int = 0
    sha256: str = ""
    #: A link's target. A file or folder with one was reached through that link.
    link: str = ""
    #: Inode and change time, if every later write is sure to alter them or the modification time.
    stamp: str = ""

    @classmethod
    def from_status(cls, path: str, status: os.stat_result, link: str = "") -> Entry:
        common = stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid, status.st_mtime_ns
        if stat.S_ISREG(status.st_mode):
            return cls(
                path, "file", *common, status.st_size, "", link, f"{status.st_ino}:{status.st_ctime_ns}"
            )
        return cls(path, "folder" if stat.S_ISDIR(status.st_mode) else "link", *common, link=link)

    def is_untouched_since(self, earlier: Entry) -> bool:
        return (self.size, self.mtime_ns, self.stamp) == (earlier.size, earlier.mtime_ns, earlier.stamp)


#: By path, each folder before what it holds.
Entries = dict[str, Entry]


def parent_of(path: str) -> str:
    return path.rpartition("/")[0] or ROOT


def parents_of(path: str) -> Iterator[str]:
    """From the nearest to `ROOT`."""
    while path != ROOT:
        path = parent_of(path)
        yield path


def child_of(folder: str, name: str) -> str:
    return name if folder == ROOT else f"{folder}/{name}"


def name_of(path: str) -> str:
    return path.rpartition("/")[2]


def stem_of(path: str) -> str:
    return name_of(path).rpartition(".")[0]


def is_within(path: str, tops: Container[str]) -> bool:
    return path in tops or any(parent in tops for parent in parents_of(path))


def in_order(entries: Entries) -> Entries:
    return dict(sorted(entries.items(), key=lambda item: (item[0] != ROOT, item[0])))


def on_disk(root: os.PathLike[str] | str, path: str) -> str:
    return os.fspath(root) if path == ROOT else os.path.join(root, to_system(path).replace("/", os.sep))


def from_system(name: str) -> str:
    """A name as it is stored: its bytes read as UTF-8, so that it does not depend on the locale."""
    return name if _NAMES_ARE_UTF8 else os.fsencode(name).decode("utf-8", "surrogateescape")


def to_system(name: str) -> str:
    return name if _NAMES_ARE_UTF8 else os.fsdecode(name.encode("utf-8", "surrogateescape"))
