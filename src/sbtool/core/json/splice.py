"""Changing values inside JSON text, so that its comments and layout stay."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.errors import EncodeError
from sbtool.core.json.read import COMMENT_PATTERN, STRING_PATTERN, parse_json
from sbtool.core.json.write import dumps, with_dotted_exponents
from sbtool.core.text import detect_encoding
from sbtool.core.values import Value

_SKIPPED = rf"(?:[\s\ufeff,:]|{COMMENT_PATTERN})*+"
# A string, a bracket, or a bare word such as a number.
_TOKEN = re.compile(rf"{_SKIPPED}({STRING_PATTERN}|[\[\]{{}}]|[^\s,:\[\]{{}}/]+)", re.DOTALL)
_TO_COMMA = re.compile(rf"(?:\s|{COMMENT_PATTERN})*+,", re.DOTALL)
_BIG_ENDIAN_MARKS = (codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_LONGEST_INDENT = 200


class _Span(NamedTuple):
    """Where a value is. `lead` is where its key starts, or else where it starts itself."""

    lead: int
    start: int
    end: int
    children: list[_Span]


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


def splice(data: bytes, old: Value, new: Value) -> bytes:
    """`data`, which is the JSON text of `old`, as the text of `new` in the same encoding."""
    encoding = _encoding_of(data)
    text = data.decode(encoding)
    tokens = _TOKEN.finditer(text)
    pieces, done = [], 0
    for edit in sorted(_edits(text, _span(next(tokens), tokens), old, new)):
        pieces += [text[done : edit.start], edit.text]
        done = max(edit.end, done)
    spliced = "".join([*pieces, text[done:]])
    if _canonical(parse_json(spliced.lstrip("\ufeff"), "the changed text")) != _canonical(new):
        raise EncodeError("the change cannot be made without disturbing the text around it")
    return spliced.encode(encoding)


def _encoding_of(data: bytes) -> str:
    """An encoding that leaves any byte-order mark in the text, where it stays as it is."""
    encoding = detect_encoding(data[:4]).removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-be" if data.startswith(_BIG_ENDIAN_MARKS) else "-le")
    return encoding


def _span(first: re.Match[str], tokens: Iterator[re.Match[str]]) -> _Span:
    """The span of the value whose first token is `first`. Takes its other tokens."""
    start = first.start(1)
    if first[1] not in ("[", "{"):
        return _Span(start, start, first.end(1), [])
    children = []
    while (token := next(tokens))[1] not in ("]", "}"):
        # In an object, this token is the key.
        child = _span(next(tokens) if first[1] == "{" else token, tokens)
        children.append(child._replace(lead=token.start(1)))
    return _Span(start, start, token.end(1), children)


def _edits(text: str, span: _Span, old: Value, new: Value) -> Iterator[_Edit]:
    if old is new or dumps(old) == dumps(new):
        return
    kept, added = _kept_and_added(old, new)
    if not kept:
        yield _Edit(span.start, span.end, _spell(new))
        return
    old_values = list(old.values()) if isinstance(old, dict) else old
    last = span.children[max(kept)]
    for index, child in enumerate(span.children):
        if index in kept:
            yield from _edits(text, child, old_values[index], kept[index])
        else:
            yield _Edit(child.lead - len(_space_before(text, child)), child.end, "")
        # A member takes the comma after it along, and the last one that stays gives up its own.
        if (index not in kept or child is last) and (comma := _TO_COMMA.match(text, child.end)):
            yield _Edit(comma.end() - 1, comma.end(), "")
    separator = "," + (_space_before(text, last, keeps_comment=False) or " ")
    yield _Edit(last.end, last.end, "".join(separator + member for member in added))


def _kept_and_added(old: Value, new: Value) -> tuple[dict[int, Value], list[str]]:
    """The new value for each old place that still has one, and the text of the members to add."""
    if isinstance(old, dict) and isinstance(new, dict):
        kept = {index: new[key] for index, key in enumerate(old) if key in new}
        return kept, [f"{_spell(key)}: {_spell(new[key])}" for key in new if key not in old]
    if isinstance(old, list) and isinstance(new, list):
        kept = _kept_items(old, new)
        return kept, list(map(_spell, new[len(kept) :]))
    return {}, []


def _kept_items(old: list[Value], new: list[Value]) -> dict[int, Value]:
    """Align two lists. An item that differs counts as removed while the old list has more left."""
    kept: dict[int, Value] = {}
    for index, item in enumerate(old):
        if len(kept) == len(new):
            break
        candidate = new[len(kept)]
        has_more_left = len(old) - index > len(new) - len(kept)
        if not has_more_left or dumps(item) == dumps(candidate):
            kept[index] = candidate
    return kept


def _space_before(text: str, span: _Span, keeps_comment: bool = True) -> str:
    before = text[max(span.lead - _LONGEST_INDENT, 0) : span.lead]
    indent = before[len(before.rstrip(" \t")) :]
    line_break = re.search(r"\r?\n\Z", before.rstrip(" \t"))
    # The line break after a comment is what ends it.
    after_comment = keeps_comment and "//" in before.rstrip().rpartition("\n")[2]
    return line_break[0] + indent if line_break and not after_comment else indent


def _spell(value: Value) -> str:
    """A value's JSON on one line, with a space after each comma and colon."""
    lines = with_dotted_exponents(dumps(value, indent=True)).decode().split("\n")
    return "".join(line.strip() + (" " if line.endswith(",") else "") for line in lines)


def _canonical(value: Value) -> object:
    """A form in which the order of keys does not count, and the types of numbers do."""
    if isinstance(value, dict):
        return {key: _canonical(member) for key, member in value.items()}
    return list(map(_canonical, value)) if isinstance(value, list) else dumps(value)
