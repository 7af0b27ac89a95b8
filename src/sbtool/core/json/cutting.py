"""Cutting the long array of an indented dump into its items unparsed, so that all cores can parse them.

The cuts are guessed from the indentation. If each item and the rest parse, the guess was right. If not,
the caller starts again with `stream.iter_members`, which takes any layout and tells where a mistake is.
"""

from __future__ import annotations

import os
from collections.abc import Iterator

import orjson

from sbtool.core import limits
from sbtool.core.files.source import Source
from sbtool.core.json.read import DECODER, RejectedError, within_depth
from sbtool.core.values import Value

# As sbtool, jq and `json.dump(indent=2)` write them.
_ITEM, _END = b"\n    {", b"\n  ]"
_BLANKS = b" \t\r\n"
# More text than this without a cut is of another layout.
_LONGEST_RUN = 32 << 20


class MiscutError(Exception):
    """The text has another layout, or a mistake."""


class CutObject:
    """A JSON object in UTF-8, with an array of objects under `key`."""

    def __init__(self, source: Source, key: str) -> None:
        self._source = source
        self._key = key
        self._head = b""
        self._tail_offset = 0

    def runs(self) -> Iterator[bytes]:
        """The text of some items at a time, for `items_of`."""
        start = self._find_array()
        pending = b""
        for chunk in self._source.chunks(start, self._source.size - start):
            searched = max(len(pending) - len(_END), 0)
            pending += chunk
            if (end := pending.find(_END, searched)) >= 0:
                self._tail_offset = start + end + len(_END)
                yield pending[:end] + b","
                return
            if (cut := pending.rfind(_ITEM)) > 0 and pending.find(_ITEM, 0, cut) >= 0:
                yield pending[:cut]
                start, pending = start + cut, pending[cut:]
            elif len(pending) > _LONGEST_RUN:
                break
        raise MiscutError

    def members(self) -> dict[str, Value]:
        """The object with a stand-in for its array. Take the runs first."""
        stand_in = b'"%b"' % os.urandom(16).hex().encode()
        tail = self._source.read(self._tail_offset, self._source.size - self._tail_offset)
        key = orjson.dumps(self._key)
        before = _parse(self._head + stand_in + b"\n}", orjson.OPT_INDENT_2)
        after: dict[str, Value] = _parse_with_care(b"{%b:null%b" % (key, tail))
        if not isinstance(before, dict) or orjson.dumps(before.get(self._key)) != stand_in:
            raise MiscutError
        if before.keys() & after.keys() != {self._key}:
            raise MiscutError
        return before | after

    def _find_array(self) -> int:
        opening, head = f'\n  "{self._key}": ['.encode(), b""
        for chunk in self._source.chunks():
            searched = max(len(head) - len(opening), 0)
            head += chunk
            if (found := head.find(opening, searched)) >= 0:
                self._head = head[: found + len(opening) - 1].removeprefix(b"\xef\xbb\xbf")
                return found + len(opening)
            if len(head) > _LONGEST_RUN or b'\n  "' not in head:
                break
        raise MiscutError


def items_of(run: bytes) -> Iterator[bytes]:
    """The text of each item."""
    start = run.find(_ITEM)
    if start < 0 or run[:start].strip(_BLANKS):
        raise MiscutError
    while start >= 0:
        following = run.find(_ITEM, start + 1)
        end = following if following >= 0 else len(run)
        comma = run.rfind(b",", start, end)
        if comma < 0 or run[comma + 1 : end].strip(_BLANKS):
            raise MiscutError
        yield run[start + len(_ITEM) - 1 : comma]
        start = following


def parse_item(text: bytes) -> Value:
    """The value that `read.DECODER` gives."""
    return _parse(text, 0)


def _parse(text: bytes, layout: int) -> Value:
    if b"$" not in text or b'$float"' not in text:
        # orjson drops repeated keys and rounds long integers. Text that it writes back the same has neither.
        try:
            value = orjson.loads(text)
            if orjson.dumps(value, None, layout) == text:
                return value
        except (orjson.JSONDecodeError, orjson.JSONEncodeError):
            pass
    return _parse_with_care(text)


def _parse_with_care(data: bytes) -> Value:
    limits.raise_recursion_limit()
    try:
        text = data.decode()
        return within_depth(DECODER.decode(text), text, "")
    except (ValueError, RejectedError, RecursionError):
        raise MiscutError from None
