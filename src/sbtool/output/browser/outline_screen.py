"""What looking at a file and at a folder share: the tree, the summary, the path, searching and the keys."""

from __future__ import annotations

import asyncio
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.screen import Screen
from textual.widgets import Footer, Static

from sbtool.core.errors import SbtoolError
from sbtool.core.escape import printable
from sbtool.documents.detect import open_document
from sbtool.documents.find.needle import Needle
from sbtool.documents.nodes import Steps
from sbtool.output.browser.dialogs import Answer, ChoiceDialog, Form, explain
from sbtool.output.browser.key_queue import SEARCH_GROUP
from sbtool.output.browser.outline_view import OutlineView
from sbtool.output.summary import worded_facts

_SEARCH_SLICE_SECONDS = 0.05
_POLL_SECONDS = 0.05
_KEYS = {
    "↑ ↓ PgUp PgDn Home End": "move; so do the wheel, and h j k l",
    "→ ←": "open and close; so does a click",
    "Enter, double click": "edit a value, or open a file",
    "/": "search keys and values, or a folder's names",
    "g": "go to a path, as `sbtool get` takes it",
    "n N": "the next and the previous match",
    "c": "copy the path",
    "e a d": "edit, add, delete",
    "u U": "undo, redo",
    "w": "list the changes, and then write them",
    "i": "show or hide the summary",
    "q": "leave; nothing is written unless you say so",
}
#: Those that the footer shows after a screen's own.
LAST_BINDINGS = [Binding("question_mark,f1", "keys", "Keys"), Binding("q", "leave", "Quit")]
_LONGEST_FACT = 300


class _Summary(threading.Thread):
    """Lays out the facts of `info` from its own open file; as a daemon it does not delay leaving."""

    def __init__(self, path: str) -> None:
        super().__init__(daemon=True)
        self._path = path
        self.text = Text()
        self.start()

    def run(self) -> None:
        self.text = _summary_of(self._path)


def _summary_of(path: str) -> Text:
    try:
        with open_document(path) as document:
            text = Text.assemble((document.description, "bold"), "\n")
            for label, words in worded_facts({"format": document.format, **document.summary()}):
                text += Text.assemble("\n", (f"{label} ", "dim"), words[:_LONGEST_FACT])
            return text
    except (SbtoolError, OSError) as error:
        return Text(explain(error, path), "dim")


class OutlineScreen(Screen[None]):
    DEFAULT_CSS = """
    OutlineScreen #heading { height: 1; padding: 0 1; background: $panel; }
    OutlineScreen #path { height: auto; max-height: 3; padding: 0 1; background: $panel; }
    OutlineScreen OutlineView { width: 1fr; }
    OutlineScreen #pane {
        width: 30%; max-width: 48; padding: 0 1; background: $surface; scrollbar-size-vertical: 1;
    }
    """
    AUTO_FOCUS = "OutlineView"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "search", "Search"),
        Binding("c", "copy", "Copy"),
        Binding("n", "match(1)", show=False),
        Binding("N", "match(-1)", show=False),
        Binding("i", "toggle_summary", show=False),
        Binding("escape", "stop_searching", show=False),
    ]

    def __init__(self, view: OutlineView) -> None:
        super().__init__()
        self.view = view
        self._summary: _Summary | None = None
        self._wanted = ""
        self._matches: list[Steps] = []
        self._match = -1
        #: The rest of the search, which gives None now and then so that it can be paused.
        self._searching: Iterator[Steps | None] | None = None

    def compose(self) -> ComposeResult:
        yield Static(id="heading")
        with Horizontal():
            yield self.view
            with VerticalScroll(id="pane", can_focus=False):
                yield Static(id="summary")
        yield Static(id="path")
        footer = Footer()
        footer.compact = True
        yield footer

    def path_text(self) -> str:
        raise NotImplementedError

    def search(self, needle: Needle) -> Iterator[Steps | None]:
        raise NotImplementedError

    def action_leave(self) -> None:
        self.leave()

    def leave(self) -> None:
        # Under the first screen lies only Textual's empty one.
        if self.app.screen_stack[1] is self:
            self.app.exit()
        elif self.is_active:
            self.dismiss()

    def summarise(self, path: str | None) -> None:
        """Fill the pane when the summary is ready, which for a large file takes a while."""
        self._summary = _Summary(path) if path else None
        self.put("summary", Text("…", "dim"))
        self._await_summary()

    def finish_summary(self) -> None:
        if self._summary:
            self._summary.join()

    def _await_summary(self) -> None:
        if self._summary and self._summary.is_alive():
            self.set_timer(_POLL_SECONDS, self._await_summary)
        elif self._summary:
            self.put("summary", self._summary.text)

    def put(self, name: str, text: Text) -> None:
        self.query_one(f"#{name}", Static).update(text)

    def tell(self, message: str) -> None:
        self.app.clear_notifications()
        self.notify(message, markup=False, timeout=3)

    def complain(self, message: str) -> None:
        self.app.clear_notifications()
        self.notify(message, severity="error", markup=False, timeout=8)

    @contextmanager
    def telling_errors(self, file_name: str = "") -> Iterator[None]:
        try:
            yield
        except (SbtoolError, OSError) as error:
            self.complain(explain(error, file_name))

    def on_outline_view_moved(self) -> None:
        self._show_path()

    def on_outline_view_failed(self, event: OutlineView.Failed) -> None:
        self.complain(explain(event.error))

    def action_copy(self) -> None:
        self.app.copy_to_clipboard(printable(self.path_text()))
        self.tell(f"Copied {printable(self.path_text())}")

    def action_toggle_summary(self) -> None:
        pane = self.query_one("#pane")
        pane.display = not pane.display

    def action_keys(self) -> None:
        table = Table.grid(padding=(0, 2))
        for keys, what in _KEYS.items():
            table.add_row(Text(keys, "bold"), what)
        self.app.push_screen(ChoiceDialog("Keys", table))

    def action_search(self) -> None:
        def accept(answer: Answer) -> None:
            self.visit(self.search(Needle(answer.text, ignore_case=True)))
            self._wanted = answer.text

        advice = "A part of a name or a text, or a number. Then n and N go from match to match."
        self.app.push_screen(Form("Search", advice, accept, text=self._wanted))

    def visit(self, places: Iterator[Steps | None]) -> None:
        """Go to the first of some places, and keep the others for `n`."""
        self.forget_matches()
        self._searching = places
        self.action_match(1)

    def forget_matches(self) -> None:
        self.action_stop_searching()
        self._matches, self._match, self._searching = [], -1, None

    def action_stop_searching(self) -> None:
        self.workers.cancel_group(self, SEARCH_GROUP)
        self._show_path()

    def action_match(self, offset: int) -> None:
        if self._searching or self._matches:
            self.run_worker(self._go_to_match(self._match + offset), group=SEARCH_GROUP, exclusive=True)
        elif self._wanted:
            self.visit(self.search(Needle(self._wanted, ignore_case=True)))

    async def _go_to_match(self, index: int) -> None:
        """Search on to a match, alternating with the screen: a file is not to be read from two threads."""
        with self.telling_errors():
            while self._searching and not 0 <= index < len(self._matches):
                self.put("path", Text("Searching… Esc stops it", "italic"))
                await asyncio.sleep(0.001)
                self._search_a_while()
            if self._matches:
                self._match = index % len(self._matches)
                self.view.jump_to(self._matches[self._match])
            else:
                self.tell(f"Nothing matches {printable(self._wanted)}")
        self._show_path()

    def _search_a_while(self) -> None:
        deadline = time.monotonic() + _SEARCH_SLICE_SECONDS
        for steps in self._searching or ():
            # A key and its value may both match.
            if steps is not None and [steps] != self._matches[-1:]:
                self._matches.append(steps)
            if time.monotonic() > deadline:
                return
        self._searching = None

    def _show_path(self) -> None:
        line = Text(printable(self.path_text()), "bold")
        if self._match >= 0 and (len(self._matches) > 1 or self._searching):
            total = "" if self._searching else f" of {len(self._matches):,}"
            line.append(f"  match {self._match + 1:,}{total}, n: next", "not bold dim")
        self.put("path", line)
