"""Text as the game writes and reads it."""

import re

from sbtool.core.json_write import dumps
from sbtool.core.values import Value

_MARKUP = re.compile(r"\^[^;^\s]*;")
_BARE_EXPONENT = re.compile(rb"^( *(?:\"(?:[^\"\\]|\\.)*+\": )?-?\d+)(e[-+]?\d+,?)$", re.MULTILINE)
_MAY_HAVE_EXPONENT = re.compile(rb"e[-+]?\d+,?$", re.MULTILINE)


def strip_markup(text: Value) -> str | None:
    """Drop colour codes such as `^green;`, for display. Anything but a string gives None."""
    return _MARKUP.sub("", text) if isinstance(text, str) else None


def to_game_json(value: Value) -> bytes:
    """Indented JSON that the game's parser takes too: it wants `1.0e16` where JSON allows `1e16`."""
    text = dumps(value, indent=True) + b"\n"
    return _BARE_EXPONENT.sub(rb"\1.0\2", text) if _MAY_HAVE_EXPONENT.search(text) else text
