"""Repeated keys, and strings that are not text."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sbtool.core.binary.mutf8 import RawString
from sbtool.core.pathtext import format_path
from sbtool.core.tagged.tags import ShadowedKey, children_of
from sbtool.core.values import Value
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import Steps

_ODD_TYPES = (RawString, ShadowedKey)
_BATCH_SIZE = 4096
# What Java's decoder takes, with NUL and overlong forms.
_JAVA_TEXT = rb"(?:[\x00-\x7f]|[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2})*+"


def string_findings(value: Value, bedrock: bool) -> Iterator[Finding]:
    if not _has_odd_string(value):
        return
    for steps, text in _odd_strings(value, ()):
        where = format_path(steps)
        if not isinstance(text, RawString):
            yield Finding("note", where, "the key comes more than once, and the game uses the last")
        elif bedrock or re.fullmatch(_JAVA_TEXT, text.raw):
            yield Finding("note", where, "the string is not in the usual encoding; its bytes are kept")
        else:
            problem = "the string is not modified UTF-8, so the game will not load this"
            yield Finding("fault", where, problem, "set the string again, which stores it properly")


def _has_odd_string(value: Value) -> bool:
    """Whether any string is odd. Few are, and this walk is far quicker than one that knows where it is."""
    pending = [value]
    while pending:
        # In batches, since a list of all values would be a quarter of their size.
        batch = pending[-_BATCH_SIZE:]
        del pending[-_BATCH_SIZE:]
        if not set(map(type, batch)).isdisjoint(_ODD_TYPES):
            return True
        for item in batch:
            if type(item) is dict:
                pending += item
                pending += item.values()
            elif type(item) is list:
                pending += item
    return False


def _odd_strings(value: Value, steps: Steps) -> Iterator[tuple[Steps, str]]:
    if not isinstance(value, dict | list):
        return
    for step, child in children_of(value):
        if type(step) in _ODD_TYPES:
            yield (*steps, step), step
        if type(child) is RawString:
            yield (*steps, step), child
        elif type(child) in (dict, list):
            yield from _odd_strings(child, (*steps, step))
