"""Text as the game writes and reads it."""

from sbtool.core.json.write import dumps, with_dotted_exponents
from sbtool.core.markup import Markup
from sbtool.core.values import Value

MARKUP = Markup("^", r"[^;^\s]*;")


def strip_markup(text: Value) -> str | None:
    """Drop colour codes such as `^green;`, for display. Anything but a string gives None."""
    return MARKUP.strip(text) if isinstance(text, str) else None


def to_game_json(value: Value) -> bytes:
    """Indented JSON that the game's parser takes too."""
    return with_dotted_exponents(dumps(value, indent=True)) + b"\n"
