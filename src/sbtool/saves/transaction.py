"""Giving some files of a save folder new content, all or none of them."""

from __future__ import annotations

import functools
import os
import time
from collections.abc import Iterable
from typing import Self

from sbtool.core.errors import RefusedError
from sbtool.core.files.source import Source
from sbtool.saves.backup.snapshot import last_state
from sbtool.saves.commit.change import Changed, change_folder, require_changeable
from sbtool.saves.commit.plan import Goal
from sbtool.saves.entries import ROOT, Entries, Entry, in_order, is_within, on_disk, parent_of, parents_of
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.folder.scan import Scan
from sbtool.saves.store.new_objects import NewObjects
from sbtool.saves.store.store import Store

_PLAIN_FILE_BITS = 0o666


class Transaction:
    """New contents for some files. They go into the store as they come, and out of it as in a restore.

    Make it before reading the files: one that changes from then on is not replaced.
    """

    def __init__(self, store: Store, folder: SaveFolder) -> None:
        require_changeable(store, folder)
        self._store = store
        self._view = Contents.of(folder)
        self._new = store.new_objects()
        self._entries: Entries = {}
        #: The files to put or remove so far.
        self.paths: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._new.__exit__(kind, error, traceback)

    def put(self, path: str, chunks: Iterable[bytes]) -> None:
        """`path` is inside the folder, with `/` between its parts."""
        path = self._real(path)
        self._require_followed(path)
        earlier = self._last_stored[path].sha256 if path in self._last_stored else ""
        self._entries |= stored_entries(self._new, self._view, path, chunks, earlier)
        self.paths.add(path)

    def remove(self, path: str) -> None:
        path = self._real(path)
        self._entries.pop(path, None)
        self.paths.add(path)

    def commit(self, action: str, note: str) -> Changed:
        """The snapshot that undoes it holds only these files. `action` is the command, and its reason."""
        if not self.paths:
            return Changed(None, [], [], [])
        self._new.commit()
        self._require_untouched()
        goal = Goal(action, in_order(self._entries), frozenset(self.paths))
        return change_folder(self._store, self._view.folder, goal, note, is_partial=True)

    @functools.cached_property
    def _last_stored(self) -> Entries:
        folder = self._view.folder
        state = last_state(self._store, folder, self._store.profile_of(folder.path))
        return state.entries if state else {}

    def _real(self, path: str) -> str:
        """The same file, by the path that does not lead through a link to elsewhere in the folder."""
        for step in reversed([path, *parents_of(path)]):
            if (real := self._view.real(step)) != step:
                return real + path[len(step) :]
        return path

    def _require_followed(self, path: str) -> None:
        """Else a file would take the link's place, and the one behind it stay as it was."""
        for step in (path, *parents_of(path)):
            entry, place = self._view.entries.get(step), on_disk(self._view.folder.path, step)
            if entry and entry.type == "link" and os.path.exists(place):
                problem = "is a link out of the folder, which its snapshots do not follow"
                raise RefusedError(f"{place}: {problem}", "nothing was changed; name its target by itself")

    def _require_untouched(self) -> None:
        folder = self._view.folder
        present = Scan(folder).entries
        for path in sorted(self.paths):
            if folder.only and not is_within(path, folder.only):
                raise RefusedError(f"{on_disk(folder.path, path)}: is no part of the saves")
            was, now = self._view.entries.get(path), present.get(path)
            if not (now.is_untouched_since(was) if was and now else was is now):
                hint = "quit the game and try again"
                raise RefusedError(
                    f"{on_disk(folder.path, path)}: changed meanwhile; nothing was replaced", hint
                )


def replace_files(
    store: Store, contents: Contents, files: dict[str, Source], action: str, note: str
) -> Changed:
    """Change these files together, after a snapshot of the whole folder."""
    entries: Entries = {}
    with store.new_objects() as new:
        for path, source in files.items():
            entries |= stored_entries(new, contents, path, source.chunks())
        new.commit()
    return change_folder(store, contents.folder, Goal(action, in_order(entries), frozenset(files)), note)


def stored_entries(
    new: NewObjects, contents: Contents, path: str, chunks: Iterable[bytes], earlier: str = ""
) -> Entries:
    """Add a file's content to `new`, and give its entry with those of the folders above it."""
    staged = new.copy(chunks, earlier)
    entry = _entry_for(contents, path)._replace(size=staged.size, sha256=staged.sha256)
    new.keep(staged)
    return {path: entry, **{parent: _folder_entry(contents, parent) for parent in parents_of(path)}}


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
