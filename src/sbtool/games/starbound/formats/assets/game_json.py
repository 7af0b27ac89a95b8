"""Reading assets with the game's JSON grammar, at nearly the speed of orjson.

A fast parser reads the file, and cheap tests look for what it takes and the game does not. At any doubt the
exact parser decides.
"""

from __future__ import annotations

import json
import re

import orjson

from sbtool.core.values import Value
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.games.starbound.formats.assets.grammar import parse_exactly

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
# Text up to the next comment. A string or comment without an end is kept, for the parser to refuse.
_UP_TO_COMMENT = re.compile(
    rb'((?:[^"/]++|"[^"\\]*+(?:\\.[^"\\]*+)*+")*+(?:(?=//|/\*.*?\*/)|.*+))(?://[^\n]*+|/\*.*?\*/)?', re.DOTALL
)
# In the outline of a text, every digit is 0, and whatever can follow a number is a comma.
_OUTLINE = bytes.maketrans(b"123456789E \t\r\n]}", b"000000000e,,,,,,")
_EXPONENT = re.compile(rb"e(?<=0e)[-+]?0+,")
_LONG_NUMBER = b"0" * 19


def parse_asset(data: bytes, name: str, engine: Engine) -> Value:
    """The value of an asset. Raises RejectedJson if the game would refuse it."""
    try:
        text, value = _read_quickly(data)
        if isinstance(value, dict | list) and _is_beyond_doubt(text, value):
            return value
    except (ValueError, RecursionError, orjson.JSONEncodeError):
        pass
    return parse_exactly(data, name, engine)


def _read_quickly(data: bytes) -> tuple[bytes, Value]:
    """The text without its comments, and its value."""
    try:
        return data, orjson.loads(data)
    except orjson.JSONDecodeError:
        if not data.isascii():
            # The game decodes comments too.
            data.decode()
    text = b" ".join(_UP_TO_COMMENT.findall(data.removeprefix(_BYTE_ORDER_MARK)))
    try:
        return text, orjson.loads(text)
    except orjson.JSONDecodeError:
        if 0 in text:
            raise
    # This parser allows line breaks and tabs in strings.
    return text, json.loads(text.decode(), strict=False, parse_constant=_refuse)


def _refuse(word: str) -> Value:
    raise ValueError(word)


def _is_beyond_doubt(text: bytes, value: Value) -> bool:
    # Of a key that appears twice, one colon is lost. Only an escaped colon could make up for it.
    if orjson.dumps(value).count(b":") != text.count(b":") or (b"\\" in text and b"\\u003" in text):
        return False
    outline = text.translate(_OUTLINE)
    return _LONG_NUMBER not in outline and not _EXPONENT.search(outline)
