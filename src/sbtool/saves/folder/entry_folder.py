"""A folder of a snapshot or a save, for a reader of several files that belong together."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

from sbtool.core.files.folder_view import Folder, is_litter
from sbtool.core.files.source import Source
from sbtool.saves.entries import ROOT, Entry, child_of, name_of, on_disk, parent_of
from sbtool.saves.folder.view import FolderView


class EntryFolder(Folder):
    def __init__(self, view: FolderView, path: str) -> None:
        self.name = view.folder_name(path)
        self._view = view
        self._path = view.real(path)

    @cached_property
    def files(self) -> dict[str, Entry]:
        return {name: entry for name, entry in self._inside() if entry.type == "file"}

    @cached_property
    def folders(self) -> Mapping[str, Folder]:
        paths = {name: self._view.real(entry.path) for name, entry in self._inside()}
        entries = self._view.entries
        return {
            name: EntryFolder(self._view, path)
            for name, path in paths.items()
            if entries[path].type == "folder"
        }

    def where(self, name: str) -> str:
        return on_disk(self._view.folder.path, child_of(self._path, name))

    def open(self, name: str) -> Source:
        return self._view.open(child_of(self._path, name))

    def _inside(self) -> Iterator[tuple[str, Entry]]:
        for path, entry in self._view.entries.items():
            if path != ROOT and parent_of(path) == self._path and not is_litter(name_of(path)):
                yield name_of(path), entry
