"""A folder as a tree of its files, each with what it is."""

from __future__ import annotations

import contextlib
import functools
import os
from collections.abc import Iterator
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.timer import Timer

from sbtool.core.escape import printable
from sbtool.core.files.own_names import is_ours
from sbtool.core.values import Value
from sbtool.core.wording import join_present
from sbtool.documents.detect import UnknownFormatError, is_plain_folder, open_document
from sbtool.documents.find.needle import Needle
from sbtool.documents.nodes import LazyMap, LazyValue, Steps
from sbtool.documents.tree import ValueTree
from sbtool.documents.walk import is_shut_lock
from sbtool.output.browser.file_screen import FileScreen
from sbtool.output.browser.outline import Row
from sbtool.output.browser.outline_screen import LAST_BINDINGS, OutlineScreen
from sbtool.output.browser.outline_view import OutlineView
from sbtool.output.browser.row_format import RowFormat
from sbtool.output.browser.session import Session, Writing

_PAUSE_BEFORE_SUMMARY = 0.15


class _FileRow(LazyValue):
    """A file in the tree. Its value is what it is, in a few words."""


class _FolderRowFormat(RowFormat):
    def kind(self, node: Value) -> str:
        return "damaged" if isinstance(node, Exception) else ""

    def may_open(self, node: Value) -> bool:
        return not isinstance(node, _FileRow) and super().may_open(node)

    def preview(self, row: Row) -> Text:
        return Text(printable(row.node), "green") if isinstance(row.node, str) else super().preview(row)


class FolderScreen(OutlineScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("o", "open", "Open", key_display="Enter"),
        *LAST_BINDINGS,
    ]

    def __init__(self, folder: str, writing: Writing) -> None:
        self._folder = folder
        self._writing = writing
        self._pause: Timer | None = None
        root = _folder_map(folder)
        row_format = _FolderRowFormat(ValueTree(root), os.path.basename(os.path.abspath(folder)) or folder)
        super().__init__(OutlineView(root, row_format, lambda node: isinstance(node, _FileRow)))

    def on_mount(self) -> None:
        self.put("heading", Text(printable(self._folder)))

    def path_text(self) -> str:
        return os.path.join(self._folder, *map(str, self.view.row.steps))

    def search(self, needle: Needle) -> Iterator[Steps | None]:
        return _matching_names(self._folder, (), needle, set())

    def on_outline_view_moved(self) -> None:
        if self._pause:
            self._pause.stop()
        self._pause = self.set_timer(_PAUSE_BEFORE_SUMMARY, self._summarise_row)

    def on_outline_view_chosen(self) -> None:
        with self.telling_errors():
            self.finish_summary()
            screen = FileScreen(Session(self.path_text(), self._writing))
            self.app.push_screen(screen, lambda _: self._summarise_row())

    def action_open(self) -> None:
        self.view.action_choose()

    def _summarise_row(self) -> None:
        if not self.is_current:
            return
        if os.path.isdir(self.path_text()) and self.view.row_format.may_open(self.view.row.node):
            self.summarise(None)
            self.put("summary", Text("Enter opens a folder or a file, and q comes back here.", "dim"))
        else:
            self.summarise(self.path_text())


def _folder_map(folder: str) -> LazyMap:
    @functools.cache
    def find(name: str) -> LazyValue:
        path = os.path.join(folder, name)
        try:
            is_folder = is_plain_folder(path)
        except OSError:
            is_folder = False
        return LazyValue(lambda: _folder_map(path)) if is_folder else _FileRow(lambda: _describe(path))

    # The outline wants only the names from a listing, and a folder may hold many thousands.
    unread = LazyValue(lambda: None)
    return LazyMap(find, lambda: ((name, unread) for name in _names_in(folder)))


def _names_in(folder: str) -> list[str]:
    """A folder's entries, without pipes and the like, which would never finish being read."""
    with os.scandir(folder) as entries:
        return [each.name for each in entries if not is_ours(each.name) and (each.is_file() or each.is_dir())]


def _describe(path: str) -> str:
    if is_shut_lock(path):
        return ""
    try:
        with open_document(path) as document:
            name = document.brief().get("name")
            return join_present(", ", name if isinstance(name, str) else None, document.description)
    except UnknownFormatError:
        return ""


def _matching_names(folder: str, steps: Steps, needle: Needle, seen: set[str]) -> Iterator[Steps | None]:
    seen.add(os.path.realpath(folder))
    for name in sorted(_names_in(folder)):
        path = os.path.join(folder, name)
        yield (*steps, name) if needle.search(name) else None
        with contextlib.suppress(OSError):
            if is_plain_folder(path) and os.path.realpath(path) not in seen:
                yield from _matching_names(path, (*steps, name), needle, seen)
