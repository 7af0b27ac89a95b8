"""The small windows: a line to type, a value to edit, and text with a choice under it."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple, TypeVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.events import Key
from textual.screen import ModalScreen
from textual.widgets import Button, Checkbox, Input, Label, Static, TextArea

from sbtool.core.errors import SbtoolError, UsageError, describe_error
from sbtool.core.escape import printable, printable_lines
from sbtool.core.json.read import parse_json
from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.core.wording import join_present, size_text
from sbtool.documents.editing.literals import RawLiteral
from sbtool.documents.value_types import ValueTypes

T = TypeVar("T")

# What the command line has options for, in the words of this window.
_OWN_HINTS = {
    "--retype stores a value of another type": "tick “Any type” to store another",
    "--create adds a new key": "",
}
_LONGEST_EDITED = 200_000


def explain(error: SbtoolError | OSError, file_name: str = "") -> str:
    hint = getattr(error, "hint", None) or ""
    problem = describe_error(error).removeprefix(f"{file_name}: ")
    return join_present("\n", printable(problem), printable(_OWN_HINTS.get(hint, hint)))


class Dialog(ModalScreen[T | None]):
    DEFAULT_CSS = """
    Dialog { align: center middle; background: $background 50%; }
    Dialog > Vertical {
        width: 90%; max-width: 110; height: auto; max-height: 100%; padding: 0 1;
        border: round $primary; background: $surface;
    }
    Dialog .title { text-style: bold; width: 100%; max-height: 3; }
    Dialog .advice { color: $text-muted; width: 100%; }
    Dialog #problem { color: $text-error; width: 100%; max-height: 5; display: none; }
    Dialog TextArea { height: 45vh; }
    Dialog VerticalScroll { height: auto; max-height: 80vh; scrollbar-size-vertical: 1; }
    Dialog Horizontal { height: 1; align-horizontal: right; }
    Dialog Button { margin-left: 2; padding: 0 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel", show=False)]

    def on_mount(self) -> None:
        # They would lie over it.
        self.app.clear_notifications()

    def action_cancel(self) -> None:
        self.answer(None)

    def answer(self, result: T | None) -> None:
        # Keys that were typed ahead may still arrive once it is closed, and would close the screen below.
        if self.is_active:
            self.dismiss(result)


class _Tick(Checkbox):
    """A checkbox with a mark. Textual's own shows its state by colour alone."""

    BUTTON_INNER = " "

    def on_checkbox_changed(self) -> None:
        self.BUTTON_INNER = "X" if self.value else " "
        self.refresh()


class Answer(NamedTuple):
    text: str
    key: str | None
    retype: bool


class Form(Dialog[bool]):
    """A dialog to type in. It stays open, showing the problem, until `accept` takes what was typed."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+s", "accept", show=False, priority=True)]
    AUTO_FOCUS = "Input, TextArea"

    def __init__(
        self,
        title: str,
        advice: str,
        accept: Callable[[Answer], object],
        *,
        text: str = "",
        asks_key: bool = False,
        asks_type: bool = False,
        file_name: str = "",
    ) -> None:
        super().__init__()
        self._heading, self._advice, self._text = title, advice, text
        self._asks_key, self._asks_type = asks_key, asks_type
        self._accept = accept
        self._file_name = file_name
        self._has_lines = "\n" in text

    def compose(self) -> ComposeResult:
        with Vertical():
            yield Label(Text(printable(self._heading)), classes="title")
            if self._asks_key:
                yield Input(placeholder="key", id="key")
            if self._has_lines:
                yield TextArea(self._text, id="text")
            else:
                yield Input(self._text, placeholder="value" if self._asks_type else "", id="text")
            yield Label(Text(self._advice), classes="advice")
            yield Label(id="problem")
            with Horizontal():
                if self._asks_type:
                    yield _Tick("Any type", compact=True)
                yield Button(
                    f"OK ({'Ctrl+S' if self._has_lines else 'Enter'})", "primary", id="ok", compact=True
                )
                yield Button("Cancel (Esc)", compact=True)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input.id == "key":
            self.focus_next()
        else:
            self.action_accept()

    def on_checkbox_changed(self) -> None:
        self.query_one("#text").focus()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "ok":
            self.action_accept()
        else:
            self.action_cancel()

    def action_accept(self) -> None:
        if not self.is_active:
            return
        text = self.query_one(TextArea).text if self._has_lines else self.query_one("#text", Input).value
        key = self.query_one("#key", Input).value if self._asks_key else None
        try:
            self._accept(Answer(text, key, self._asks_type and self.query_one(Checkbox).value))
        except (SbtoolError, OSError) as error:
            problem = self.query_one("#problem", Label)
            problem.update(Text(explain(error, self._file_name)))
            problem.display = True
        else:
            self.answer(True)


class ChoiceDialog(Dialog[str]):
    """Gives the key of the choice that was made. Each choice is a key and its words."""

    AUTO_FOCUS = "VerticalScroll"

    def __init__(self, title: str, body: RenderableType, choices: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__()
        self._heading, self._body, self._choices = title, body, dict(choices)

    def compose(self) -> ComposeResult:
        with Vertical():
            yield Label(Text(printable(self._heading)), classes="title")
            with VerticalScroll():
                yield Static(self._body)
            with Horizontal():
                for key, words in self._choices.items():
                    yield Button(f"{words} ({key.capitalize()})", "primary", name=key, compact=True)
                yield Button("Back (Esc)", compact=True)

    def on_key(self, event: Key) -> None:
        if event.key.lower() in self._choices and not (
            event.key == "enter" and isinstance(self.focused, Button)
        ):
            event.stop()
            self.answer(event.key.lower())

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.answer(event.button.name)


class ValueDraft:
    """A value as the text to edit in a dialog, and what that text then means."""

    def __init__(self, value: Value, types: ValueTypes) -> None:
        if isinstance(value, bytes):
            raise UsageError("this is binary data, which cannot be typed")
        #: A string with characters that a terminal cannot show is edited with escapes.
        self._is_escaped = isinstance(value, str) and printable_lines(value) != value
        if isinstance(value, str):
            self.text = json.dumps(value) if self._is_escaped else str(value)
            self.advice = "As JSON, in quotes" if self._is_escaped else "Text, without quotes"
        else:
            self.text = printable_lines(dumps(types.plain(value), indent=True).decode())
            self.advice = f"Stays {types.name(value)}" if value is not None else "Any JSON"
        if len(self.text) > _LONGEST_EDITED:
            hint = "edit something inside it, or use `sbtool edit`"
            raise UsageError(f"{size_text(len(self.text))} of text is too much for this window", hint)

    def value_of(self, text: str) -> Value:
        return parse_json(text, "the value") if self._is_escaped else RawLiteral(text)
