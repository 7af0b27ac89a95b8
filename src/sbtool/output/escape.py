"""Keeping text from a save from acting as anything but text."""

import re

# Controls, line separators, the overrides of text direction, and lone surrogates.
# Left for `re` to compile when it is first needed, which most runs never come to.
_UNSAFE = "[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
_SHORT_ESCAPES = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}
_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBERS = re.compile(r"[-\d.,_: ]+")


def printable(text: str) -> str:
    """Spell out whatever would steer a terminal, or add a row or a column."""
    return text if text.isprintable() else re.sub(_UNSAFE, _spell, text)


def printable_lines(text: str) -> str:
    """Like `printable`, for text that is meant to have lines and tabs."""
    return re.sub(_UNSAFE, lambda match: match[0] if match[0] in "\n\t" else _spell(match), text)


def inert(text: str) -> str:
    """Put a quote before text that a spreadsheet would run as a formula."""
    is_formula = text.lstrip().startswith(_FORMULA_STARTS) and not _NUMBERS.fullmatch(text)
    return "'" + text if is_formula else text


def _spell(match: re.Match[str]) -> str:
    return _SHORT_ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04x}"
