"""Java's modified UTF-8, in which games written in Java store strings."""

from __future__ import annotations

import re
from typing import Self

_ASTRAL = re.compile("[\U00010000-\U0010ffff]")


class RawString(str):
    """Text whose stored bytes are not the usual encoding of it. `raw` is what gets written back."""

    raw: bytes

    def __new__(cls, text: str, raw: bytes) -> Self:
        self = super().__new__(cls, text)
        self.raw = raw
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return RawString, (str(self), self.raw)


def decode(raw: bytes) -> str:
    """Decode any bytes so that `encode` gives them back. Lone surrogates are legal, and stay."""
    if raw.isascii() and 0 not in raw:
        return raw.decode("ascii")
    try:
        units = raw.replace(b"\xc0\x80", b"\0").decode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        return RawString(raw.decode("utf-8", "replace"), raw)
    text = units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
    return text if encode(text) == raw else RawString(text, raw)


def encode(text: str) -> bytes:
    if isinstance(text, RawString):
        return text.raw
    if not text.isascii():
        text = _ASTRAL.sub(_surrogate_pair, text)
    return text.encode("utf-8", "surrogatepass").replace(b"\0", b"\xc0\x80")


def _surrogate_pair(match: re.Match[str]) -> str:
    high, low = divmod(ord(match[0]) - 0x10000, 0x400)
    return chr(0xD800 + high) + chr(0xDC00 + low)
