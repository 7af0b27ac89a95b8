"""Colour codes in a game's text, which nobody sees and so nobody types into a search."""

from __future__ import annotations

import re
from collections.abc import Iterable


class Markup:
    def __init__(self, sign: str, rest: str) -> None:
        """A code starts with `sign`. The pattern `rest` matches what follows, in text and in UTF-8 alike."""
        self.sign = sign
        self._code = re.compile(re.escape(sign) + rest)

    def strip(self, text: str) -> str:
        return self._code.sub("", text)

    def interrupting(self, text: bytes) -> re.Pattern[bytes]:
        """A pattern for this UTF-8 with any codes inside it."""
        codes = f"(?:{self._code.pattern})*".encode()
        return re.compile(codes.join(re.escape(bytes([byte])) for byte in text))

    def stored_span(self, text: str, start: int, end: int) -> tuple[int, int]:
        """Where a span of the stripped text is in `text`, without the codes at its edges."""
        for code in self._code.finditer(text):
            if code.start() <= start:
                start, end = start + len(code[0]), end + len(code[0])
            elif code.start() < end:
                end += len(code[0])
        return start, end

    def replaced(self, text: str, changes: Iterable[tuple[tuple[int, int], str]]) -> str:
        """Give ascending spans of the stripped text new words. What follows each keeps its colour."""
        pieces, done = [], 0
        for span, words in changes:
            start, end = self.stored_span(text, *span)
            pieces += [text[done:start], words, *self._code.findall(text, start, end)]
            done = end
        return "".join(pieces) + text[done:]
