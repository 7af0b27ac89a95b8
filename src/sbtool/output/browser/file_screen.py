"""One file: looking, editing, and writing."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from sbtool.core.errors import RefusedError
from sbtool.core.escape import printable, printable_lines
from sbtool.core.pathtext import format_path
from sbtool.core.shell import command_line
from sbtool.core.values import Value
from sbtool.core.wording import count_text
from sbtool.documents.find.hits import iter_hits
from sbtool.documents.find.needle import Needle
from sbtool.documents.find.search import Query
from sbtool.documents.nodes import LazyMap, LazyValue, Steps
from sbtool.ops.result import Result
from sbtool.output.browser.dialogs import Answer, ChoiceDialog, Form, ValueDraft, explain
from sbtool.output.browser.outline import is_container
from sbtool.output.browser.outline_screen import LAST_BINDINGS, OutlineScreen
from sbtool.output.browser.outline_view import OutlineView
from sbtool.output.browser.row_format import RowFormat
from sbtool.output.browser.session import Review, Session

# In a larger file, bulk such as blocks is decoded only when it is opened.
_LARGEST_PEEKED_AT = 8_000_000
_SECONDS_TO_READ = 10
_MOST_LISTED = 1000
_COLORS = {"added": "green", "removed": "red", "changed": "yellow"}


class FileScreen(OutlineScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("g", "go_to", "Go to"),
        Binding("e,f2", "edit", "Edit"),
        Binding("a,insert", "add", "Add"),
        Binding("d,delete", "delete", "Delete"),
        Binding("u,ctrl+z", "undo", "Undo"),
        Binding("U,ctrl+y", "redo", show=False),
        Binding("w,ctrl+s", "write", "Write"),
        *LAST_BINDINGS,
    ]

    def __init__(self, session: Session) -> None:
        self.session = session
        self._file_name = session.document.name
        row_format = RowFormat(session.tree, os.path.basename(os.path.abspath(self._file_name)))
        super().__init__(OutlineView(session.root, row_format, self._is_quick))

    def on_mount(self) -> None:
        self._show_heading()
        self.call_after_refresh(self.summarise, self.session.path)

    def on_unmount(self) -> None:
        self.session.close()

    def path_text(self) -> str:
        return format_path(self.view.row.steps)

    def search(self, needle: Needle) -> Iterator[Steps | None]:
        query = Query(needle).for_tree(self.session.tree)
        hits = iter_hits(self.session.root, query, lambda error: self.complain(explain(error)))
        return (hit.steps if hit else None for hit in hits)

    def on_outline_view_chosen(self) -> None:
        """A text that cannot be edited can still be read in full."""
        row = self.view.row
        with self.telling_errors(self._file_name):
            try:
                self.session.require_editable({row.steps: self._value()})
            except RefusedError:
                if not isinstance(row.node, str):
                    raise
                self.app.push_screen(ChoiceDialog(self.path_text(), Text(printable_lines(row.node))))
            else:
                self.action_edit()

    def action_go_to(self) -> None:
        def accept(answer: Answer) -> None:
            self.visit(iter([match.steps for match in self.session.select(answer.text)]))

        advice = "A path, such as a.b[0], or ..name for that key at any depth."
        start = self.path_text() if self.view.row.steps else ""
        self.app.push_screen(Form("Go to", advice, accept, text=start, file_name=self._file_name))

    def action_edit(self) -> None:
        def accept(answer: Answer) -> None:
            if answer.text != draft.text or answer.retype:
                self.session.set(steps, draft.value_of(answer.text), answer.retype)
                self._show_edit(steps)

        steps = self.view.row.steps
        with self.telling_errors(self._file_name):
            value = self._value()
            self.session.require_editable({steps: value})
            draft = ValueDraft(value, self.session.tree.types)
            title, text = f"Edit {format_path(steps)}", draft.text
            self.app.push_screen(
                Form(title, draft.advice, accept, text=text, asks_type=True, file_name=self._file_name)
            )

    def action_add(self) -> None:
        """To the row if it is a container, and else beside it."""

        def accept(answer: Answer) -> None:
            self._show_edit(self.session.add(steps, answer.key, answer.text, answer.retype))

        row = self.view.row
        with self.telling_errors(self._file_name):
            self.session.require_editable({})
            value = self._value()
            steps, container = (
                (row.steps, value) if is_container(value) else (row.steps[:-1], row.branch.value)
            )
            is_map = isinstance(container, dict | LazyMap)
            title = f"Add {'a key to' if is_map else 'an item to the end of'} {format_path(steps)}"
            spelling = "JSON" if self.session.tree.types.is_dynamic else "JSON, or SNBT such as 1b"
            advice = f"The value is {spelling}. A bare word is text."
            self.app.push_screen(
                Form(title, advice, accept, asks_key=is_map, asks_type=True, file_name=self._file_name)
            )

    def action_delete(self) -> None:
        row = self.view.row
        with self.telling_errors(self._file_name):
            notes = self.session.delete(row.steps)
            self.tell(printable("; ".join(notes) or f"Deleted {format_path(row.steps)}; u undoes it"))
            # The cursor stays among its neighbours, and not with the parent.
            keys = row.branch.keys
            beside = keys[row.place + 1 : row.place + 2] or keys[row.place - 1 : row.place]
            row.close()
            self._show_edit(row.steps if isinstance(keys, range) else (*row.steps[:-1], *beside))

    def action_undo(self) -> None:
        self._show_again(self.session.undo(), "There is nothing to undo")

    def action_redo(self) -> None:
        self._show_again(self.session.redo(), "There is nothing to redo")

    def action_write(self, then_leave: bool = False) -> None:
        with self.telling_errors():
            review = self.session.review() if self.session.edits else None
            if not review or not review.changes:
                self.tell("Nothing has changed")
                return
            may_write = self.session.writing.ctx.unchecked or not review.faults
            title = f"{count_text(len(review.changes), 'change')} to {self.session.destination().path}"
            self.app.push_screen(
                ChoiceDialog(
                    title, _review_text(review, may_write), [("enter", "Write")] if may_write else []
                ),
                lambda choice: self._write(then_leave) if choice else None,
            )

    def action_leave(self) -> None:
        def decide(choice: str | None) -> None:
            if choice == "w":
                self.action_write(then_leave=True)
            elif choice == "d":
                self.leave()

        if self.session.has_unwritten:
            question = Text(f"{printable(self._file_name)} has edits that are not written.\n")
            self.app.push_screen(ChoiceDialog("Leave?", question, [("w", "Write"), ("d", "Discard")]), decide)
        else:
            self.leave()

    def _write(self, then_leave: bool) -> None:
        self.forget_matches()
        # Windows cannot replace a file that is still being read for its summary.
        self.finish_summary()
        with self.telling_errors():
            told = _written_text(self.session.write())
            self.app.clear_notifications()
            self.notify(told, markup=False, timeout=_SECONDS_TO_READ)
            self.view.row_format.tree = self.session.tree
            self._show_state(self.view.row.steps)
            if then_leave:
                self.leave()
            else:
                self.summarise(self.session.path)

    def _value(self) -> Value:
        if isinstance(value := self.view.row.load(), Exception):
            raise value
        return value

    def _show_again(self, steps: Steps | None, otherwise: str) -> None:
        if steps is None:
            self.tell(otherwise)
        else:
            with self.telling_errors():
                self._show_state(steps)

    def _show_edit(self, steps: Steps) -> None:
        self._show_state(steps)
        with self.telling_errors(self._file_name):
            # A later edit may mend it, so it is only the write that is refused.
            if faults := self.session.faults():
                self.complain(printable(f"This breaks a rule of the game: {faults[0]}"))

    def _show_state(self, steps: Steps) -> None:
        self.view.row_format.touched = self.session.touched
        self.view.outline.replace_root(self.session.root)
        self.view.show(steps)
        self._show_heading()

    def _show_heading(self) -> None:
        session = self.session
        state = f"{count_text(session.edits, 'edit')} not written" if session.has_unwritten else ""
        heading = Text(f"{state}  " if state else "", "bold yellow")
        heading.append("read-only  " if session.tree.read_only else "", "not bold italic")
        self.put("heading", Text.assemble(heading, printable(self._file_name)))

    def _is_quick(self, node: LazyValue) -> bool:
        source = self.session.document.source
        return node.traits.searched or (source is not None and source.size <= _LARGEST_PEEKED_AT)


def _review_text(review: Review, may_write: bool) -> Text:
    text = Text("\n")
    for fault in review.faults:
        text.append(f"Breaks a rule of the game: {printable(fault)}\n", "bold red")
    if not may_write:
        text.append("Fix or undo that first. Only `sbtool browse --unchecked` writes such a file.\n\n")
    for row in review.changes[:_MOST_LISTED]:
        text.append(f"{row['change']:8}", _COLORS[row["change"]])
        text.append(printable(row["path"]), "bold")
        text.append(f"  {printable(row['summary'])}\n")
    if len(review.changes) > _MOST_LISTED:
        text.append(f"and {len(review.changes) - _MOST_LISTED:,} more\n")
    for note in review.notes:
        text.append(f"\n{printable(note)}\n", "italic")
    return text


def _written_text(result: Result) -> str:
    undo = [f"To undo this: {command_line(result.undo_command)}"] if result.undo_command else []
    warnings = [f"Warning: {warning}" for warning in result.warnings]
    return "\n".join(map(printable, [*result.lines, *warnings, *undo]))
