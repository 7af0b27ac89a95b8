"""Values as strict JSON that loses nothing.

Non-finite floats become `{"$float": "inf"}`; real data of that shape gets one more `$`. Lone surrogates are
written as escapes, and bytes as base64. An object of any other class says how with `to_json()`, and
an array that has `slices()` can be written a slice at a time.
"""

from __future__ import annotations

import binascii
import functools
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from sbtool.core import limits
from sbtool.core.placeholders import Placeholders, joined
from sbtool.core.text import SURROGATE
from sbtool.core.values import Float, NonFinite, Value, pack_f64

FLOAT_MARKER = "$float"
MARKER_LIKE = re.compile(r"\$+float")
# These are seldom needed, so `re` compiles them then.
_BARE_EXPONENT = rb"(?m)^( *(?:\"(?:[^\"\\]|\\.)*+\": )?-?\d+)(e[-+]?\d+,?)$"
_MAY_HAVE_EXPONENT = rb"(?m)e[-+]?\d+,?$"
#: As a number, a byte is found several times sooner than as bytes.
_DOLLAR = ord("$")

_Simplify = Callable[[Value], Value]


class Members:
    """An object for `iter_json` whose members are produced one at a time."""

    def __init__(self, members: Iterable[tuple[str, Value]]) -> None:
        self._members = members

    def items(self) -> Iterable[tuple[str, Value]]:
        return self._members


class Verbatim:
    """A value that is JSON already, on one line."""

    __slots__ = ("text",)

    def __init__(self, text: bytes) -> None:
        self.text = text


def dumps(value: Value, indent: bool = False) -> bytes:
    """One value as UTF-8 JSON, without a final newline."""
    return _quickly(value, indent, _simplify) or _with_care(value, indent, _simplify)


def dumps_plainly(value: Value, indent: bool = False) -> bytes | None:
    """Like `dumps`, but None for a value that needs care, where the floats of an array get more digits."""
    return _quickly(value, indent, _simplify)


def iter_dumps(value: Value, newline: bytes = b"") -> Iterator[bytes]:
    """`dumps` in pieces, so that no long array is held as text. Indented if there is a `newline`."""
    holes = Placeholders()

    def simplify(inner: Value) -> Value:
        if hasattr(inner, "slices") and holes.is_wanted_for(len(inner)):
            return _orjson().Fragment(holes.leave(lambda before: _array_pieces(inner, before, newline)))
        return _simplify(inner)

    text = _quickly(value, bool(newline), simplify)
    if text is None:
        holes = Placeholders()
        text = _with_care(value, bool(newline), simplify)
    return holes.fill(text.replace(b"\n", newline) if len(newline) > 1 else text)


def iter_json(value: Value) -> Iterator[bytes]:
    """An indented document in pieces, with a final newline.

    An iterator becomes an array that is written as it is produced, one item a line. It may be the value
    itself, or a member of the value or of another iterator's item. A function beside it is called when its
    turn comes, so it can report on what was streamed before it.
    """
    yield from _pieces(value, b"\n", indent=True)
    yield b"\n"


def with_dotted_exponents(indented: bytes) -> bytes:
    """Spell `1e16` as `1.0e16`, which a game's own parser may need."""
    if not re.search(_MAY_HAVE_EXPONENT, indented):
        return indented
    return re.sub(_BARE_EXPONENT, rb"\1.0\2", indented)


def to_base64(data: bytes) -> str:
    return binascii.b2a_base64(data, newline=False).decode("ascii")


def _pieces(value: Value, newline: bytes, indent: bool) -> Iterator[bytes]:
    inner = newline + b"  "
    if type(value) is Verbatim:
        yield value.text
    elif isinstance(value, Iterator):
        lead = b"["
        for item in value:
            yield lead + inner
            yield from _pieces(item, inner, indent=False)
            lead = b","
        yield b"[]" if lead == b"[" else newline + b"]"
    elif _is_streamed(value):
        lead = b"{"
        for key, member in value.items():
            yield lead + inner + dumps(key) + b": "
            yield from _pieces(member() if callable(member) else member, inner, indent=True)
            lead = b","
        yield b"{}" if lead == b"{" else newline + b"}"
    else:
        yield from iter_dumps(value, newline if indent else b"")


def _array_pieces(array: Value, before: bytes, newline: bytes) -> Iterator[bytes]:
    """An array's JSON in pieces. If indented, it is laid out by the line on which `before` ends."""
    if newline and (start := before.rfind(b"\n")) >= 0:
        newline = before[start : len(before) - len(before[start:].lstrip())]
    inner = newline and newline + b"  "
    yield b"[" + inner
    yield from joined(array.slices(), b"," + inner)
    yield newline + b"]"


def _is_streamed(value: Value) -> bool:
    members = value.values() if isinstance(value, dict) else ()
    return isinstance(value, Members) or any(isinstance(member, Iterator | Members) for member in members)


@functools.cache
def _orjson() -> Any:
    """Import orjson on first use. That takes a twentieth of a small job, and many print no JSON."""
    import orjson

    return orjson


def _simplify(value: Value) -> Value:
    if type(value) is Verbatim:
        return _orjson().Fragment(value.text)
    if isinstance(value, NonFinite):
        return {FLOAT_MARKER: value.spelling}
    if isinstance(value, Float):
        return value.shortest()
    if isinstance(value, bytes):
        return to_base64(value)
    if hasattr(value, "to_json"):
        return value.to_json()
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def _quickly(value: Value, indent: bool, simplify: _Simplify) -> bytes | None:
    orjson = _orjson()
    options = orjson.OPT_INDENT_2 if indent else 0
    # With this option on, orjson imports numpy on meeting any class of ours.
    if "numpy" in sys.modules:
        options |= orjson.OPT_SERIALIZE_NUMPY
    try:
        text: bytes = orjson.dumps(value, simplify, options)
    except orjson.JSONEncodeError:
        return None
    return None if _DOLLAR in text and b'$float"' in text else text


def _with_care(value: Value, indent: bool, simplify: _Simplify) -> bytes:
    """The slow way, for markers and for what orjson refuses: lone surrogates and deep nesting."""
    limits.raise_recursion_limit()
    pieces: list[bytes] = []
    _write(value, pieces, b"\n" if indent else b"", simplify)
    return b"".join(pieces)


def _write(value: Value, out: list[bytes], newline: bytes, simplify: _Simplify) -> None:
    inner = newline and newline + b"  "
    colon = b": " if newline else b":"
    if isinstance(value, str):
        out.append(_string(value))
    elif isinstance(value, dict):
        lead = b"{"
        for key, member in value.items():
            escape = "$" if len(value) == 1 and MARKER_LIKE.fullmatch(key) else ""
            out.append(lead + inner + _string(escape + key) + colon)
            _write(member, out, inner, simplify)
            lead = b","
        out.append(newline + b"}" if value else b"{}")
    elif isinstance(value, list | tuple):
        lead = b"["
        for item in value:
            out.append(lead + inner)
            _write(item, out, inner, simplify)
            lead = b","
        out.append(newline + b"]" if value else b"[]")
    elif isinstance(value, float) and not math.isfinite(value):
        number = value if isinstance(value, NonFinite) else NonFinite(pack_f64(value))
        out.append(b'{"$float"%b"%b"}' % (colon, number.spelling.encode()))
    elif isinstance(value, int) and not isinstance(value, bool):
        out.append(b"%d" % value)
    elif value is None or type(value) in (bool, float, _orjson().Fragment):
        out.append(_orjson().dumps(value))
    else:
        _write(simplify(value), out, newline, simplify)


def _string(text: str) -> bytes:
    try:
        return bytes(_orjson().dumps(text))
    except _orjson().JSONEncodeError:
        import json

        quoted = json.dumps(text, ensure_ascii=False)
        return re.sub(SURROGATE, lambda match: f"\\u{ord(match[0]):04x}", quoted).encode()
