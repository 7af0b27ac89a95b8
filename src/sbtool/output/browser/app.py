"""The browser itself: its first screen, and leaving it without losing an edit."""

from __future__ import annotations

import os
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.events import Event, Key, Paste

from sbtool.core import limits
from sbtool.documents.detect import is_plain_folder
from sbtool.output.browser.file_screen import FileScreen
from sbtool.output.browser.folder_screen import FolderScreen
from sbtool.output.browser.key_queue import KeyQueue
from sbtool.output.browser.outline_screen import OutlineScreen
from sbtool.output.browser.session import Session, Writing


class Browser(App[None]):
    TITLE = "sbtool"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", show=False)]

    def __init__(self, path: str, writing: Writing, start: str | None = None) -> None:
        """Open `path` now, so that a bad file or `start` raises before the screen is taken."""
        super().__init__()
        limits.raise_recursion_limit()
        self._path, self._writing = path, writing
        self._key_queue = KeyQueue(self, super().on_event)
        self._session = None if is_plain_folder(path) else Session(path, writing)
        if self._session is None:
            os.listdir(path)
        self._places = (
            [match.steps for match in self._session.select(start)] if self._session and start else []
        )

    async def on_mount(self) -> None:
        screen = FileScreen(self._session) if self._session else FolderScreen(self._path, self._writing)
        await self.push_screen(screen)
        if self._places:
            screen.visit(iter(self._places))

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key | Paste) and not event.is_forwarded:
            self._key_queue.add(event)
        else:
            await super().on_event(event)

    async def action_quit(self) -> None:
        screens = [screen for screen in self.screen_stack if isinstance(screen, FileScreen)]
        if not any(screen.session.has_unwritten for screen in screens):
            self.exit()
        elif isinstance(self.screen, OutlineScreen):
            self.screen.action_leave()
        else:
            self.pop_screen()

    def raise_failure(self) -> None:
        """Hand on what stopped it, if anything, to be told as the errors of every command are."""
        if self._exception is not None:
            raise self._exception

    def _print_error_renderables(self) -> None:
        """Print nothing. Textual's traceback would show every local, and so the content of the save."""
