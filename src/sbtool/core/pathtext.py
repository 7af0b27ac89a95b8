"""Spelling a place in a tree of values the way that the path parser reads it."""

import re
from collections.abc import Iterable

_BARE_NAME = re.compile(r"""[^\s"'\[\].{}\\]+""")


def format_path(steps: Iterable[str | int]) -> str:
    """Spell keys and indexes as a path: `a."ship.fuel"[0]`. The root is `{}`."""
    text = "".join(f"[{step}]" if isinstance(step, int) else f".{format_key(step)}" for step in steps)
    # A command line would take a leading dash for an option.
    return "{}" + text if not text or text.startswith(".-") else text.removeprefix(".")


def format_key(name: str) -> str:
    if _BARE_NAME.fullmatch(name) and name.isprintable():
        return name
    return '"' + "".join(map(_escape, name)) + '"'


def _escape(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    if character.isprintable():
        return character
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"
