"""Giving some files of a save folder new content, all or none of them."""

from __future__ import annotations

import time

from sbtool.core.errors import RefusedError
from sbtool.core.files.source import Source
from sbtool.saves.entries import ROOT, Entries, Entry, in_order, on_disk, parent_of, parents_of
from sbtool.saves.folder.change import Changed, change_folder
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.plan import Goal
from sbtool.saves.store.objects import NewObjects
from sbtool.saves.store.store import Store

_PLAIN_FILE_BITS = 0o666


def replace_files(
    store: Store, contents: Contents, files: dict[str, Source], action: str, note: str
) -> Changed:
    """Change these files together: they go into the store, and come out of it as in a restore."""
    entries: Entries = {}
    with NewObjects(store.objects, store.dry_run) as new:
        for path, source in files.items():
            digest, copy = new.copy(source.chunks())
            entries[path] = _entry_for(contents, path)._replace(size=digest.size, sha256=digest.sha256)
            new.keep(entries[path], copy)
            entries |= {parent: _folder_entry(contents, parent) for parent in parents_of(path)}
        new.commit()
    return change_folder(store, contents.folder, Goal(action, in_order(entries), frozenset(files)), note)


def _entry_for(contents: Contents, path: str) -> Entry:
    """A replaced file keeps its owner and permissions, and a new one takes them from its folder."""
    folder = _folder_entry(contents, parent_of(path))
    new = folder._replace(path=path, type="file", mode=folder.mode & _PLAIN_FILE_BITS, link="")
    entry = contents.entries[path] if contents.has_file(path) else new
    return entry._replace(mtime_ns=time.time_ns(), stamp="")


def _folder_entry(contents: Contents, path: str) -> Entry:
    entry = contents.entries.get(path) or contents.entries[ROOT]._replace(path=path)
    if entry.type != "folder":
        raise RefusedError(
            f"{on_disk(contents.folder.path, path)}: is no folder, or a link that leads to none"
        )
    return entry
