"""Changing values inside JSON text, so that its comments and layout stay."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core import json_read
from sbtool.core.errors import EncodeError
from sbtool.core.json_write import dumps, with_dotted_exponents
from sbtool.core.text import detect_encoding
from sbtool.core.values import Value

_SKIPPED = r"(?:[\s\ufeff,:]|//[^\r\n]*|/\*.*?\*/)*+"
_TOKEN = re.compile(_SKIPPED + r'("[^"\\]*+(?:\\.[^"\\]*+)*+"|[\[\]{}]|[^\s,:\[\]{}/]+)', re.DOTALL)
_TO_COMMA = re.compile(r"(?:\s|//[^\r\n]*|/\*.*?\*/)*+,", re.DOTALL)
_BYTE_ORDERS = {codecs.BOM_UTF16_BE: "-be", codecs.BOM_UTF32_BE[:2]: "-be"}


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
    encoding = detect_encoding(data[:4]).removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        # Naming the byte order leaves the mark in the text, where it stays as it is.
        encoding += _BYTE_ORDERS.get(data[:2], "-le")
    text = data.decode(encoding)
    tokens = _TOKEN.finditer(text)
    pieces, done = [], 0
    for edit in sorted(_edits(text, _span(next(tokens), tokens), old, new)):
        pieces += [text[done : edit.start], edit.text]
        done = max(edit.end, done)
    spliced = "".join([*pieces, text[done:]])
    if _canonical(json_read.loads(spliced.lstrip("\ufeff"), "the changed text")) != _canonical(new):
        raise EncodeError("the change cannot be made without disturbing the text around it")
    return spliced.encode(encoding)


def _span(first: re.Match[str], tokens: Iterator[re.Match[str]], lead: int | None = None) -> _Span:
    children, last = [], first
    while first[1] in ("[", "{") and (last := next(tokens))[1] not in ("]", "}"):
        children.append(
            _span(last, tokens) if first[1] == "[" else _span(next(tokens), tokens, last.start(1))
        )
    return _Span(first.start(1) if lead is None else lead, first.start(1), last.end(1), children)


def _edits(text: str, span: _Span, old: Value, new: Value) -> Iterator[_Edit]:
    if old is new or dumps(old) == dumps(new):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        kept = {index: new[key] for index, key in enumerate(old) if key in new}
        added = [f"{_spell(key)}: {_spell(new[key])}" for key in new if key not in old]
        was = list(old.values())
    elif isinstance(old, list) and isinstance(new, list):
        kept, was = _kept_items(old, new), old
        added = list(map(_spell, new[len(kept) :]))
    else:
        kept = {}
    if not kept:
        yield _Edit(span.start, span.end, _spell(new))
        return
    last = span.children[max(kept)]
    for index, child in enumerate(span.children):
        if index in kept:
            yield from _edits(text, child, was[index], kept[index])
        else:
            yield _Edit(child.lead - len(_space_before(text, child)), child.end, "")
        # A member takes the comma after it along, and the last one that stays gives up its own.
        if (index not in kept or child is last) and (comma := _TO_COMMA.match(text, child.end)):
            yield _Edit(comma.end() - 1, comma.end(), "")
    separator = "," + (_space_before(text, last, keeps_comment=False) or " ")
    yield _Edit(last.end, last.end, "".join(separator + member for member in added))


def _kept_items(old: list[Value], new: list[Value]) -> dict[int, Value]:
    """The new item for each old place that still has one."""
    kept: dict[int, Value] = {}
    for index, item in enumerate(old):
        may_be_gone = len(old) - index > len(new) - len(kept)
        if len(kept) < len(new) and not (may_be_gone and dumps(item) != dumps(new[len(kept)])):
            kept[index] = new[len(kept)]
    return kept


def _space_before(text: str, span: _Span, keeps_comment: bool = True) -> str:
    before = text[max(span.lead - 200, 0) : span.lead]
    indent = before[len(before.rstrip(" \t")) :]
    line_break = re.search(r"\r?\n\Z", before.rstrip(" \t"))
    # The line break after a comment is what ends it.
    after_comment = keeps_comment and "//" in before.rstrip().rpartition("\n")[2]
    return line_break[0] + indent if line_break and not after_comment else indent


def _spell(value: Value) -> str:
    lines = with_dotted_exponents(dumps(value, indent=True)).decode().split("\n")
    return "".join(line.strip() + (" " if line.endswith(",") else "") for line in lines)


def _canonical(value: Value) -> object:
    if isinstance(value, dict):
        return {key: _canonical(member) for key, member in value.items()}
    return list(map(_canonical, value)) if isinstance(value, list) else dumps(value)
