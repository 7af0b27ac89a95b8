"""The files of a save folder or of a snapshot, for a game to find its characters and worlds among."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import IO, Literal, NamedTuple

from sbtool.core.errors import SbtoolError, describe_error
from sbtool.core.files.folder_view import Folder, is_litter
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.saves.entries import ROOT, Entries, Entry, child_of, is_within, name_of, on_disk, parent_of
from sbtool.saves.feedback import SILENT, Feedback
from sbtool.saves.folder.save_folder import SaveFolder

Kind = Literal["character", "world", "blueprint", "folder"]


class Item(NamedTuple):
    kind: Kind
    #: A uuid, or the name of a world's file or folder.
    id: str
    #: The chief file or folder.
    path: str
    #: All that belongs to it, whether it exists or not.
    paths: frozenset[str]
    #: None if the file does not open.
    name: str | None
    played_seconds: float | None = None
    #: Files and folders that hold a part of it among other things, and so are never restored whole for it.
    shared: frozenset[str] = frozenset()
    #: Other words that name it, in lower case.
    aliases: tuple[str, ...] = ()
    #: The one of those by which it was found, if any.
    found_as: str = ""

    def __str__(self) -> str:
        return self.id if self.name in (None, self.id) else f"{self.name} ({self.id})"

    @classmethod
    def of(cls, kind: Kind, key: str, path: str, paths: set[str], name: Value, played: Value = None) -> Item:
        """Make an item from values of a save, which may be of any type."""
        is_time = isinstance(played, int | float) and played - played == 0
        shown = name if isinstance(name, str) else None
        return cls(kind, key, path, frozenset(paths), shown, played if is_time else None)


class FolderView:
    def __init__(
        self,
        folder: SaveFolder,
        entries: Entries,
        locate: Callable[[Entry], str | IO[bytes]],
        feedback: Feedback = SILENT,
    ) -> None:
        """`locate` gives the file that holds an entry's bytes: its path, or, from a store, open."""
        self.folder = folder
        self.entries = entries
        self._locate = locate
        self.feedback = feedback

    def open(self, path: str) -> Source:
        place = self._locate(self.entries[path])
        if not isinstance(place, str):
            return Source(place, on_disk(self.folder.path, path))
        return Source(open(place, "rb", buffering=0), on_disk(self.folder.path, path), Path(place))

    def has_file(self, path: str) -> bool:
        return path in self.entries and self.entries[path].type == "file"

    def files_of(self, item: Item) -> list[Entry]:
        found = [self.entries[path] for path in item.paths if path in self.entries]
        if any(entry.type == "folder" for entry in found):
            found = [entry for path, entry in self.entries.items() if is_within(path, item.paths)]
        return [entry for entry in found if entry.type == "file"]

    def real(self, folder: str) -> str:
        """Where a path is, which may be a link to another place in the save."""
        entry = self.entries.get(folder)
        if entry is None or entry.type != "link":
            return folder
        target = os.path.normpath(self.folder.path / parent_of(folder) / entry.link).removeprefix(
            f"{self.folder.path}{os.sep}"
        )
        return path if (path := target.replace(os.sep, "/")) in self.entries else folder

    def files_in(self, folder: str, suffixes: tuple[str, ...]) -> list[str]:
        named = (path for path in self.entries if path.lower().endswith(suffixes) and "/._" not in path)
        return [path for path in named if parent_of(path) == folder and self.has_file(path)]

    def folder_name(self, folder: str) -> str:
        return self.folder.path.name if folder == ROOT else name_of(folder)

    def facts(self, path: str) -> dict[str, Value]:
        """A file's summary. One that does not open is still listed, and can still be restored."""
        from sbtool.documents.detect import identify

        try:
            with self.open(path) as source:
                return identify(source).brief()
        except (SbtoolError, OSError) as error:
            self.feedback.warn(describe_error(error))
        except KeyError:
            self.feedback.warn(f"{on_disk(self.folder.path, path)}: is missing")
        return {}

    def json(self, path: str) -> Value:
        from sbtool.core.json.read import read_json

        if not self.has_file(path):
            return None
        try:
            with self.open(path) as source:
                return read_json(source)
        except (SbtoolError, OSError) as error:
            self.feedback.warn(describe_error(error))
            return None


class EntryFolder(Folder):
    """A folder of a view, for a reader of several files that belong together."""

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
