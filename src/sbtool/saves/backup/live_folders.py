"""Copying a joint folder as it was at one moment, while the game adds and removes its files.

Its files are only added to, and a few of them say which others count. So all that are open while those few
stay the same make one whole state, and can then be read at leisure.
"""

from __future__ import annotations

import contextlib
import os
from typing import IO, NamedTuple

from sbtool.core.files.safe_batch import map_in_threads
from sbtool.saves.backup.copying import Copied, Copier
from sbtool.saves.entries import Entries, Entry, on_disk
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.folder.scan import Scan

# An attempt that fails has read nothing, and takes a few milliseconds.
_ATTEMPTS = 200
# macOS allows 256 descriptors.
_MOST_OPEN = 100


class _Opened(NamedTuple):
    listed: Entry
    file: IO[bytes]
    status: os.stat_result


def copy_joint_folder(copier: Copier, folder: SaveFolder, path: str, known: Entries) -> dict[str, Copied]:
    """Copy the joint folder at `path`, but for the `known` files, which have their hashes."""
    # Each with the file as it was listed, since a copy that was made within a clock tick has no stamp.
    copies = {name: (entry, Copied(entry)) for name, entry in known.items() if entry.sha256}
    for attempt in range(_ATTEMPTS):
        indexes = _indexes(copier, folder, path)
        listed = _files_in(copier, folder, path)
        needed = [e for e in listed if e.path not in copies or not e.is_untouched_since(copies[e.path][0])]
        if len(needed) > _MOST_OPEN and attempt < _ATTEMPTS - 1:
            found = map_in_threads(lambda entry: copier.copy(entry, attempts=1), needed)
            copies |= {e.path: (e, each) for e, each in zip(needed, found, strict=True) if each.is_stable}
            continue
        with contextlib.ExitStack() as files:
            opened, unread = _open_all(folder, needed, files)
            is_whole = indexes == _indexes(copier, folder, path)
            if is_whole or attempt == _ATTEMPTS - 1:
                found = map_in_threads(lambda each: copier.copy_opened(*each), opened)
                copies |= {
                    each.listed.path: (each.listed, copy) for each, copy in zip(opened, found, strict=True)
                }
                copies |= {entry.path: (entry, Copied(None, True, cause)) for entry, cause in unread}
                break
    results = {entry.path: copies[entry.path][1] for entry in listed}
    return {name: copy._replace(is_stable=is_whole and copy.is_stable) for name, copy in results.items()}


def _files_in(copier: Copier, folder: SaveFolder, path: str) -> list[Entry]:
    entries = Scan(folder, scope=[path]).entries.values()
    return [
        entry for entry in entries if entry.type == "file" and copier.files.joint_folder(entry.path) == path
    ]


def _indexes(copier: Copier, folder: SaveFolder, path: str) -> Entries:
    """The state of the files that say which others count."""
    found = {}
    with contextlib.suppress(OSError):
        for name in filter(copier.files.is_joint_index, os.listdir(on_disk(folder.path, path))):
            with contextlib.suppress(OSError):
                inside = f"{path}/{name}"
                found[inside] = Entry.from_status(inside, os.stat(on_disk(folder.path, inside)))
    return found


def _open_all(
    folder: SaveFolder, entries: list[Entry], files: contextlib.ExitStack
) -> tuple[list[_Opened], list[tuple[Entry, str | None]]]:
    """Open each file. Those that do not open come with the cause, which is None if they are gone."""
    opened, unread = [], list[tuple[Entry, str | None]]()
    for entry in entries:
        try:
            file = files.enter_context(open(on_disk(folder.path, entry.path), "rb", buffering=0))  # noqa: SIM115
            opened.append(_Opened(entry, file, os.fstat(file.fileno())))
        except OSError as error:
            unread.append((entry, None if isinstance(error, FileNotFoundError) else error.strerror))
    return opened, unread
