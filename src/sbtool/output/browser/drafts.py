"""A value as the text to edit in a dialog, and what that text then means."""

from __future__ import annotations

import json

from sbtool.core.errors import UsageError
from sbtool.core.json.read import parse_json
from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.core.wording import size_text
from sbtool.documents.editing.literals import RawLiteral
from sbtool.documents.value_types import ValueTypes
from sbtool.output.escape import printable_lines

_LONGEST_EDITED = 200_000


class ValueDraft:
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
