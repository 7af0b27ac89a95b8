"""Keeping text from a save from acting as anything but text."""

import re

from sbtool.core.escape import printable, printable_lines

__all__ = ["inert", "printable", "printable_lines"]

_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBERS = re.compile(r"[-\d.,_: ]+")


def inert(text: str) -> str:
    """Put a quote before text that a spreadsheet would run as a formula."""
    is_formula = text.lstrip().startswith(_FORMULA_STARTS) and not _NUMBERS.fullmatch(text)
    return "'" + text if is_formula else text
