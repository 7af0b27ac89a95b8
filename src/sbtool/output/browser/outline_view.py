"""The tree on the screen. Textual's own Tree makes a node for every item, which 100,000 items rule out."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from sbtool.core.errors import SbtoolError
from sbtool.core.values import Value
from sbtool.documents.nodes import LazyValue, Steps
from sbtool.output.browser.outline import OutlineRows, Row, is_container
from sbtool.output.browser.row_format import RowFormat

_INDENT = 2
_ROWS_AROUND_CURSOR = 2
_LEVELS_AROUND_CURSOR = 2
_PEEK_SECONDS = 0.03
_LISTING_SECONDS = 0.02
_LISTING_PAUSE = 0.03


class OutlineView(ScrollView, can_focus=True):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"outline--cursor"}
    DEFAULT_CSS = """
    OutlineView { overflow-x: hidden; scrollbar-size-vertical: 1; background: $background; }
    OutlineView > .outline--cursor { background: $primary 45%; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", show=False),
        Binding("down,j", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "first", show=False),
        Binding("end", "last", show=False),
        Binding("right,l", "go_in", show=False),
        Binding("left,h", "go_out", show=False),
        Binding("enter,space", "choose", show=False),
    ]

    class Moved(Message):
        """The row under the cursor is another, or holds something else."""

    class Chosen(Message):
        """Enter or a double click, on a row that does not open."""

    class Failed(Message):
        def __init__(self, error: SbtoolError | OSError) -> None:
            super().__init__()
            self.error = error

    def __init__(self, root: Value, row_format: RowFormat, is_quick: Callable[[LazyValue], bool]) -> None:
        super().__init__()
        self.outline = OutlineRows(root)
        self.row_format = row_format
        self.cursor = 0
        #: Whether a lazy value may be decoded just for its preview.
        self._is_quick = is_quick
        self._is_peeking = False
        #: How many levels are slid out on the left, to leave a deep row some room.
        self._hidden_levels = 0

    @property
    def row(self) -> Row:
        return self.outline[self.cursor]

    def on_mount(self) -> None:
        self.move_to(0)
        self._keep_listing()

    def move_to(self, number: int) -> None:
        height = len(self.outline)
        self.virtual_size = Size(0, height)
        self.cursor = max(min(number, height - 1), 0)
        depth, levels_shown = len(self.row.steps) - 1, max(self.size.width // (4 * _INDENT), 4)
        self._hidden_levels = max(
            min(self._hidden_levels, depth - _LEVELS_AROUND_CURSOR), depth - levels_shown, 0
        )
        self.call_after_refresh(self._scroll_to_cursor)
        self._scroll_to_cursor()
        self.refresh()
        self.post_message(self.Moved())

    def show(self, steps: Steps) -> None:
        self.move_to(self.outline.reveal(steps))

    def jump_to(self, steps: Steps) -> None:
        """Like `show`, for a place that was asked for: it is opened, and has room around it."""
        self.show(steps)
        if not self.row.is_open:
            self._toggle()
        self.call_after_refresh(self._scroll_to_cursor, self.size.height // 2)

    def action_move(self, rows: int) -> None:
        self.move_to(self.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * max(self.size.height - 1, 1))

    def action_first(self) -> None:
        self.move_to(0)

    def action_last(self) -> None:
        self.move_to(len(self.outline))

    def action_go_in(self) -> None:
        if self.row.is_open:
            self.action_move(1)
        else:
            self._toggle()

    def action_go_out(self) -> None:
        if self.row.is_open and self.cursor:
            self._toggle()
        else:
            self.show(self.row.steps[:-1])

    def action_choose(self) -> None:
        was_lazy = isinstance(self.row.node, LazyValue) and self.row_format.may_open(self.row.node)
        if not self._toggle() and not was_lazy:
            self.post_message(self.Chosen())

    def on_click(self, event: events.Click) -> None:
        number = event.y + self.scroll_offset.y
        if number < len(self.outline):
            self.move_to(number)
            if event.chain == 1:
                self._toggle()
            elif not is_container(self.row.node):
                self.post_message(self.Chosen())

    def render_line(self, y: int) -> Strip:
        number, width = y + self.scroll_offset.y, self.scrollable_content_region.width
        style = self.rich_style
        if number >= len(self.outline):
            return Strip.blank(width, style)
        if number == self.cursor:
            style += Style(bgcolor=self.get_component_rich_style("outline--cursor").bgcolor)
        line = self._line(self.outline[number], width)
        return Strip(line.render(self.app.console)).apply_style(style).adjust_cell_length(width, style)

    def _line(self, row: Row, width: int) -> Text:
        node = row.node
        if isinstance(node, LazyValue) and not self._is_peeking and self._is_quick(node):
            self._is_peeking = True
            self.set_timer(_PEEK_SECONDS, self._peek)
        mark = "▼ " if row.is_open else "► " if self.row_format.may_open(node) else "  "
        level = len(row.steps) - 1 - self._hidden_levels
        lead = " " * min(_INDENT * level, width // 2) + mark if level >= 0 else "« " if row.steps else ""
        line = Text.assemble((lead, "dim"), self.row_format.key(row), "  ")
        line += self.row_format.preview(row)
        kind = Text(f" {self.row_format.kind(node)} ", "dim italic")
        line.truncate(max(width - kind.cell_len, 1), overflow="ellipsis", pad=True)
        return line + kind

    def _peek(self) -> None:
        """Load the lazy values in view, for a moment at a time, so that keys are still answered."""
        self._is_peeking = False
        deadline, top = time.monotonic() + _PEEK_SECONDS, self.scroll_offset.y
        for number in range(top, min(top + self.size.height, len(self.outline))):
            row = self.outline[number]
            if isinstance(node := row.node, LazyValue) and self._is_quick(node):
                row.load()
                if number == self.cursor:
                    self.post_message(self.Moved())
                if time.monotonic() > deadline:
                    break
        self.refresh()

    def _keep_listing(self) -> None:
        """List keys in bursts, and not under a dialog, so that key presses are answered at once."""
        if self.screen.is_active:
            self._list_more()
        self.set_timer(
            _LISTING_PAUSE if self.outline.unfinished() else 10 * _LISTING_PAUSE, self._keep_listing
        )

    def _list_more(self) -> None:
        """List more keys. The cursor stays on its row, and that where it is on the screen."""
        if (branch := self.outline.unfinished()) is None:
            return
        steps, before = self.row.steps, self.cursor
        try:
            branch.list_more(_LISTING_SECONDS)
            self.cursor = self.outline.reveal(steps)
        except (SbtoolError, OSError) as error:
            self.post_message(self.Failed(error))
        self.virtual_size = Size(0, len(self.outline))
        if self.cursor != before:
            self.scroll_relative(y=self.cursor - before, animate=False)
        self.refresh()

    def _toggle(self) -> bool:
        """Open or close the row. False if the row has nothing to open."""
        row = self.row
        try:
            if not row.is_open:
                row.open()
            elif self.cursor:
                row.close()
        except (SbtoolError, OSError) as error:
            self.post_message(self.Failed(error))
        self.move_to(self.cursor)
        if row.is_open:
            below = min(len(row.branch.opened[row.place].keys), self.size.height // 2)
            self.call_after_refresh(self._scroll_to_cursor, below)
        return is_container(row.node)

    def _scroll_to_cursor(self, below: int = 0) -> None:
        top = max(self.cursor - _ROWS_AROUND_CURSOR, 0)
        region = Region(0, top, 1, self.cursor - top + 1 + max(below, _ROWS_AROUND_CURSOR))
        self.scroll_to_region(region, animate=False, immediate=True)
