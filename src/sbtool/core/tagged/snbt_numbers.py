"""The numbers of SNBT, in the grammar of Java 1.21.5, which holds all those of the older one."""

import math
import re

import orjson

from sbtool.core.errors import EncodeError
from sbtool.core.tagged import tags
from sbtool.core.tagged.snbt_floats import off_the_tie
from sbtool.core.values import pack_f32, pack_f64, unpack_f32, unpack_f64

_SUFFIX_TAGS = {"b": tags.BYTE, "s": tags.SHORT, "i": tags.INT, "l": tags.LONG}
_ARRAY_SUFFIXES = {tags.BYTE_ARRAY: "bB", tags.INT_ARRAY: "iI", tags.LONG_ARRAY: "lL"}
_DIGITS = r"[0-9](?:[0-9_]*[0-9])?"
_INTEGER = re.compile(
    r"(?P<sign>[-+]?)"
    r"(?:0x(?P<hex>[0-9a-f](?:[0-9a-f_]*[0-9a-f])?)|0b(?P<binary>[01](?:[01_]*[01])?)"
    r"|(?P<decimal>0|[1-9](?:[0-9_]*[0-9])?))"
    r"(?:(?P<signedness>[us]?)(?P<suffix>[bsil]))?",
    re.IGNORECASE,
)
_REAL = re.compile(
    rf"(?P<number>[-+]?(?:{_DIGITS}\.(?:{_DIGITS})?|\.{_DIGITS}|{_DIGITS}(?=[efd]))(?:e[-+]?{_DIGITS})?)"
    r"(?P<suffix>[fd]?)",
    re.IGNORECASE,
)
# The game prints these, though it reads them back as strings.
_NON_FINITE = re.compile(r"(?P<number>NaN|-?Infinity)(?P<suffix>[fd])")
_BASES = {"hex": 16, "binary": 2, "decimal": 10}
_MOST_DIGITS = 64


def parse_number(word: str, default_tag: int = tags.INT) -> int | float | None:
    """The number that `word` spells, or None. Raises EncodeError for one that is out of range."""
    if match := _INTEGER.fullmatch(word):
        return _integer(match, default_tag)
    if match := _REAL.fullmatch(word) or _NON_FINITE.fullmatch(word):
        digits = match["number"].replace("_", "")
        number = float(digits)
        if math.isinf(number) and match.re is _REAL:
            raise EncodeError(f"{word[:40]} is too large for a float")
        if match["suffix"] in ("f", "F"):
            return unpack_f32(pack_f32(off_the_tie(number, digits)))
        return unpack_f64(pack_f64(number))
    return None


def parse_plain_array(tag: int, body: str) -> tags.Array | None:
    """The fast way for millions of decimal elements, or None if `body` holds anything else."""
    suffix = _ARRAY_SUFFIXES[tag]
    if not re.fullmatch(rf"(?:[-0-9,\s]++|(?<=[0-9])[{suffix}](?![0-9]))*+", body):
        return None
    try:
        numbers = orjson.loads("[" + body.replace(suffix[0], " ").replace(suffix[1], " ") + "]")
        return tags.Array.of(tag, numbers)
    except (orjson.JSONDecodeError, EncodeError):
        return None


def _integer(match: re.Match[str], default_tag: int) -> int:
    notation = next(name for name in _BASES if match[name])
    tag = _SUFFIX_TAGS[match["suffix"].lower()] if match["suffix"] else default_tag
    is_signed = match["signedness"].lower() == "s" if match["signedness"] else notation == "decimal"
    digits = match[notation].replace("_", "").lstrip("0")[: _MOST_DIGITS + 1]
    number = int(match["sign"] + "0" + digits, _BASES[notation])
    half = 1 << (tags.INTEGER_BITS[tag] - 1)
    low, high = (-half, half - 1) if is_signed else (0, 2 * half - 1)
    if not low <= number <= high:
        kind = tags.NAMES[tag] if is_signed else f"unsigned {tags.NAMES[tag]}"
        hint = "use a wider type, or put it in quotes if it is a string"
        raise EncodeError(f"{match[0][:40]} is outside the {kind} range, {low} to {high}", hint)
    return tags.INTEGER_TYPES[tag](number - 2 * half if number >= half else number)
