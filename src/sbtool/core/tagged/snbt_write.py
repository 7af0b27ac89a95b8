"""Writing SNBT as the game does, but in stored order.

The game's grammar has no spelling for an empty key, NaN or infinity; `snbt_read` reads those written here.
Root names, the types of empty lists, shadowed keys and bytes that are not text are left out.
"""

import math
import re
from collections.abc import Iterator

from sbtool.core import limits
from sbtool.core.placeholders import Filler, Placeholders, joined
from sbtool.core.tagged import tags
from sbtool.core.tagged.mixed_lists import unwrapped
from sbtool.core.tagged.snbt_floats import shortest_single
from sbtool.core.tagged.tags import Array, ShadowedKey
from sbtool.core.values import Float, Value

_BARE_KEY = re.compile(r"(?!(?i:true|false)\b)[A-Za-z_.][A-Za-z0-9_.+-]*")
_SUFFIXES = {tags.BYTE: "b", tags.SHORT: "s", tags.INT: "", tags.LONG: "L", tags.FLOAT: "f", tags.DOUBLE: "d"}
_ARRAY_MARKS = {tags.BYTE_ARRAY: ("B", "B"), tags.INT_ARRAY: ("I", ""), tags.LONG_ARRAY: ("L", "L")}
_QUOTE = re.compile("[\"']")
# Slow to compile, so `re` does that when a string first needs it.
_NEEDS_ESCAPE = {quote: f"[{quote}\\\\\0-\x1f\x7f-\x9f\ud800-\udfff]" for quote in "\"'"}
_SHORT_ESCAPES = {"\b": "b", "\t": "t", "\n": "n", "\f": "f", "\r": "r", "\\": "\\", '"': '"', "'": "'"}
_INDENT = "    "
_NON_FINITE = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


def to_snbt(value: Value, indent: bool = False) -> str:
    """One value: on one line without blanks, or indented."""
    limits.raise_recursion_limit()
    return _spell(value, "\n" if indent else "", None)


def iter_snbt(value: Value, indent: bool = False) -> Iterator[bytes]:
    """`to_snbt` as UTF-8 in pieces, so that no long array is held as text."""
    limits.raise_recursion_limit()
    placeholders = Placeholders()
    return placeholders.fill(_spell(value, "\n" if indent else "", placeholders).encode())


def _spell_key(key: str) -> str:
    return str(key) if _BARE_KEY.fullmatch(key) else spell_string(key)


def spell_string(text: str) -> str:
    first_quote = _QUOTE.search(text)
    quote = "'" if first_quote and first_quote[0] == '"' else '"'
    if first_quote or "\\" in text or not text.isprintable():
        text = re.sub(_NEEDS_ESCAPE[quote], _escape, text)
    return quote + text + quote


def spell_number(number: int | float) -> str:
    digits = f"{number:d}" if isinstance(number, int) else _real_digits(number)
    return digits + _SUFFIXES[tags.tag_of(number)]


def _spell(value: Value, newline: str, placeholders: Placeholders | None) -> str:
    if isinstance(value, str):
        return spell_string(value)
    if isinstance(value, int | float):
        return spell_number(value)
    blank = newline and " "
    if isinstance(value, Array):
        letter, suffix = _ARRAY_MARKS[value.tag]
        separator = f"{suffix},{blank}"
        if placeholders is not None and placeholders.is_wanted_for(len(value)):
            elements = placeholders.leave(_elements(value, separator))
        else:
            elements = separator.join(map(str, value.tolist()))
        return f"[{letter};{blank}{elements}{suffix}]" if elements else f"[{letter};]"
    inner = newline and newline + _INDENT
    if isinstance(value, dict):
        members = ((key, member) for key, member in value.items() if type(key) is not ShadowedKey)
        parts = [f"{_spell_key(key)}:{blank}{_spell(member, inner, placeholders)}" for key, member in members]
        return "{" + inner + f",{inner}".join(parts) + newline + "}" if parts else "{}"
    parts = [_spell(item, inner, placeholders) for item in unwrapped(value)]
    if tags.element_tag_of(value) <= tags.DOUBLE or not parts:
        return "[" + f",{blank}".join(parts) + "]"
    return "[" + inner + f",{inner}".join(parts) + newline + "]"


def _elements(array: Array, separator: str) -> Filler:
    return lambda _: joined(array.slices(), separator.encode())


def _real_digits(number: float) -> str:
    if not math.isfinite(number):
        return _NON_FINITE[repr(float(number))]
    mantissa, _, exponent = repr(shortest_single(number) if isinstance(number, Float) else number).partition(
        "e"
    )
    return f"{mantissa if '.' in mantissa else mantissa + '.0'}E{int(exponent)}" if exponent else mantissa


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    return "\\" + (_SHORT_ESCAPES.get(match[0]) or (f"x{code:02x}" if code < 0x100 else f"u{code:04x}"))
