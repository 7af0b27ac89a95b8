"""Spelling out the characters of a save's text that would steer a terminal."""

import re

# Controls, line separators, the overrides of text direction, and lone surrogates.
# Left for `re` to compile when it is first needed, which most runs never come to.
_UNSAFE = "[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
_SHORT_ESCAPES = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}


def printable(text: str) -> str:
    """Spell out whatever would steer a terminal, or add a row or a column."""
    return text if text.isprintable() else re.sub(_UNSAFE, _spell, text)


def printable_lines(text: str) -> str:
    """Like `printable`, for text that is meant to have lines and tabs."""
    return re.sub(_UNSAFE, lambda match: match[0] if match[0] in "\n\t" else _spell(match), text)


def _spell(match: re.Match[str]) -> str:
    return _SHORT_ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04x}"
