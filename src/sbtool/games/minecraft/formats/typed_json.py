"""One NBT value as JSON that keeps its types, and back.

Strings, Ints, lists and compounds stand as themselves. Everything else is a marker: an object whose one key
starts with `@`. Whatever jq 1.6 would change, such as a 64-bit integer or -0.0, is written as a string.
"""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterator

from sbtool.core import limits, values
from sbtool.core.binary.mutf8 import RawString
from sbtool.core.errors import EncodeError
from sbtool.core.files.source import Source
from sbtool.core.json.fields import at, expect, expect_hex, expect_int, kind_of
from sbtool.core.json.layout import iter_laid_out
from sbtool.core.placeholders import FEWEST_ELEMENTS
from sbtool.core.tagged import tags
from sbtool.core.tagged.tags import Array, EmptyList
from sbtool.core.text import SURROGATE, has_surrogates
from sbtool.core.values import Byte, Float, NonFinite, SizedInt, Value

_MARKERS = tuple(f"@{name}" for name in tags.NAMES)
_TAGS = {marker: tag for tag, marker in enumerate(_MARKERS) if tag not in (tags.END, tags.LIST)}
_EMPTY_LIST = "@empty_list"
_RAW_STRING = "@raw_string"
_ENTRIES = _MARKERS[tags.COMPOUND]
_DECIMAL = re.compile(r"[-+]?[0-9]{1,30}")
_STANDING_FOR_THEMSELVES = (str, float, SizedInt, Array, EmptyList)


class _QuotedLongs:
    """The content of a marker, whose strings are made as they are printed."""

    def __init__(self, array: Array) -> None:
        self._array = array

    def __len__(self) -> int:
        return len(self._array)

    def slices(self) -> Iterator[list[str]]:
        return (list(map(str, numbers)) for numbers in self._array.slices())

    def to_json(self) -> list[str]:
        return list(map(str, self._array.tolist()))


def to_typed(value: Value) -> Value:
    """A tree for `sbtool.core.json.write`, or for `iter_typed_text`."""
    tag = tags.tag_of(value)
    if tag == tags.STRING:
        return _string_to_typed(value)
    if tag == tags.COMPOUND:
        if all(map(_is_ordinary, value)) and not _looks_like_marker(value):
            return {key: to_typed(member) for key, member in value.items()}
        return {
            _ENTRIES: [[to_typed(tags.stored_key(key)), to_typed(member)] for key, member in value.items()]
        }
    if tag == tags.INT:
        return value
    if tag == tags.LIST:
        element_tag = tags.element_tag_of(value)
        if element_tag and not value:
            return {_EMPTY_LIST: tags.NAMES[element_tag]}
        return list(map(to_typed, value))
    return {_MARKERS[tag]: _numbers_to_typed(tag, value)}


def from_typed(node: Value) -> Value:
    """The inverse of `to_typed`. Raises EncodeError, with the path of the mistake."""
    return _from_node(node, limits.max_depth())


def read_typed(source: Source) -> Value:
    """Typed JSON for `from_typed`. In a large text, the markers have already become values."""
    from sbtool.core.json.stream import read_compactly

    packers = {_MARKERS[tag]: functools.partial(_packed, tag) for tag in tags.ELEMENT_TAGS}
    return read_compactly(source, _unmarked, packers)


def iter_typed_text(node: Value) -> Iterator[bytes]:
    """Typed JSON laid out for editing: indented, with each marker and each list of numbers on one line."""
    return iter_laid_out(node, _fits_a_line)


def _fits_a_line(node: Value) -> bool:
    if isinstance(node, dict):
        return not node or (_looks_like_marker(node) and _ENTRIES not in node)
    return not (isinstance(node, list) and node) or isinstance(node[0], int)


def _is_ordinary(text: str) -> bool:
    return type(text) is str and not has_surrogates(text)


def _looks_like_marker(compound: dict[str, Value]) -> bool:
    return len(compound) == 1 and next(iter(compound)).startswith(("@", "$"))


def _string_to_typed(text: str) -> Value:
    if _is_ordinary(text):
        return text
    if isinstance(text, RawString):
        return {_RAW_STRING: text.raw.hex()}
    pieces = filter(None, re.split(f"({SURROGATE})", text))
    return {_MARKERS[tags.STRING]: [ord(piece) if has_surrogates(piece) else piece for piece in pieces]}


def _numbers_to_typed(tag: int, value: Value) -> Value:
    if isinstance(value, Array):
        numbers = _QuotedLongs(value) if tag == tags.LONG_ARRAY else value
        return numbers if len(value) >= FEWEST_ELEMENTS else numbers.to_json()
    if isinstance(value, int):
        return str(value) if tag == tags.LONG else int(value)
    if value == 0 and math.copysign(1, value) < 0:
        return "-0.0"
    return value.shortest() if isinstance(value, Float) else value


def _unmarked(node: dict[str, Value]) -> Value:
    """The value of a marker. A mistake is left for `from_typed`, which knows its path."""
    ((marker, content),) = node.items()
    if not marker.startswith("@") or marker == _ENTRIES:
        return node
    try:
        return _shared(marker, content) if type(content) is int else _from_marker(marker, content, 0)
    except EncodeError:
        return node


@functools.lru_cache(maxsize=4096)
def _shared(marker: str, number: int) -> Value:
    return _from_marker(marker, number, 0)


def _packed(tag: int, batches: Iterator[list[Value]]) -> Array:
    return Array(tag, b"".join(_from_marker(_MARKERS[tag], batch, 0).ordered(False) for batch in batches))


def _from_node(node: Value, levels: int) -> Value:
    """Convert a node in which `levels` more may nest. A container without markers is shared, not copied."""
    if isinstance(node, _STANDING_FOR_THEMSELVES):
        return node
    if isinstance(node, int):
        return Byte(node) if isinstance(node, bool) else tags.integer(tags.INT, node)
    if not isinstance(node, dict | list):
        raise EncodeError(f"NBT cannot store {kind_of(node)}")
    if isinstance(node, dict) and len(node) == 1 and (marker := next(iter(node))).startswith("@"):
        return _from_marker(marker, node[marker], levels)
    if levels == 0:
        raise limits.too_deep_to_store()
    converted: Value = node
    for step, member in tags.children_of(node):
        if (child := _from_child(step, member, levels)) is not member:
            converted = node.copy() if converted is node else converted
            converted[step] = child
    return converted


def _from_child(step: str | int, member: Value, levels: int) -> Value:
    try:
        return _from_node(member, levels - 1)
    except EncodeError as error:
        raise error.inside(step) from None


def _from_marker(marker: str, content: Value, levels: int) -> Value:
    if marker == _RAW_STRING:
        raw = expect_hex(content)
        return RawString(raw.decode("utf-8", "replace"), raw)
    if marker == _EMPTY_LIST:
        if content not in tags.NAMES:
            raise EncodeError(f"{marker} must name a tag type", f"the types are {', '.join(tags.NAMES)}")
        return EmptyList(tags.NAMES.index(content))
    tag = _TAGS.get(marker)
    if tag is None:
        hint = f"the markers are {', '.join([*_TAGS, _EMPTY_LIST, _RAW_STRING])}"
        raise EncodeError(f'unknown marker "{marker}"', hint)
    if tag in tags.INTEGER_BITS:
        return tags.integer(tag, _unquoted(content))
    if tag in tags.ELEMENT_TAGS:
        if isinstance(content, Array) and content.tag == tag:
            return content
        numbers: Value = content.to_json() if isinstance(content, _QuotedLongs) else expect(content, list)
        return Array.of(tag, list(map(_unquoted, numbers)) if tag == tags.LONG_ARRAY else numbers)
    if tag == tags.STRING:
        pieces = expect(content, list)
        return "".join(p if isinstance(p, str) else chr(expect_int(p, 0xD800, 0xDFFF)) for p in pieces)
    if tag == tags.COMPOUND:
        entries = _entries(expect(content, list))
        if levels == 0:
            raise limits.too_deep_to_store()
        return tags.compound_of((key, _from_child(key, member, levels)) for key, member in entries)
    return (
        values.unpack_f32(values.pack_f32(_real(content)))
        if tag == tags.FLOAT
        else values.unpack_f64(values.pack_f64(_real(content)))
    )


def _entries(pairs: list[Value]) -> Iterator[tuple[str, Value]]:
    for index, pair in enumerate(pairs):
        with at(index):
            if len(expect(pair, list)) != 2:
                raise EncodeError("expected a key and a value")
            key = expect(_from_node(pair[0], 0), str)
        yield key, pair[1]


def _unquoted(number: Value) -> Value:
    return int(number) if isinstance(number, str) and _DECIMAL.fullmatch(number) else number


def _real(number: Value) -> float:
    if isinstance(number, NonFinite):
        return number
    if number == "-0.0":
        return -0.0
    if isinstance(number, bool) or not isinstance(number, int | float):
        raise EncodeError(f"expected a number, found {kind_of(number)}")
    return number
