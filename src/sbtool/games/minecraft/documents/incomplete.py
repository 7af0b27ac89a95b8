"""Dumps that leave something out, and must therefore not take the place of what they were made from."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sbtool.core.errors import EncodeError
from sbtool.core.tagged import tags
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import INCOMPLETE
from sbtool.games.minecraft.formats.typed_region import refuse_incomplete

_PLACEHOLDER = re.compile(r"<(compound|list|(byte|int|long)_array) of [0-9]+>")


def placeholder(container: Value) -> str:
    """What stands for a container below `--depth`."""
    return f"<{tags.NAMES[tags.tag_of(container)]} of {len(container)}>"


def require_whole(new: NbtFile, old: NbtFile | None) -> None:
    """Raise EncodeError if `new` was cut at a depth, or is what a path selected in `old`."""
    if dig(new.value, "chunks") is not None:
        refuse_incomplete(INCOMPLETE, dig(new.value, INCOMPLETE))
    if (found := _placeholders(new)) and (added := found - _placeholders(old)):
        hint = "dump it without --depth; if the string is meant, add --unchecked"
        raise EncodeError(f'this dump is incomplete: it has "{min(added)}" in place of a value', hint)
    if not (old and old.roots and new.roots):
        return
    if len(old.roots) == 1:
        require_same_level(new.roots[0].value, old.value)
    elif len(new.roots) == 1 and any(_likeness(new.value, value) > 0.5 for value in _values(old.value)):
        raise _only_a_part()


def require_same_level(new: Value, root: Value) -> None:
    """Raise EncodeError if `new` is a value from inside `root`. It may have been edited, so most keys do."""
    to_beat = max(_likeness(new, root), 0.5)
    if to_beat < 1 and any(_likeness(new, value) > to_beat for value in _values(root)):
        raise _only_a_part()


def _only_a_part() -> EncodeError:
    hint = "dump it without a path, or change that part with `sbtool set`"
    return EncodeError("this dump is incomplete: it is only a part of what it would replace", hint)


def _likeness(one: Value, other: Value) -> float:
    """How alike two values are, from 0 to 1."""
    if isinstance(one, list) and isinstance(other, list) and one and other:
        return _likeness(one[0], other[0])
    if not (isinstance(one, dict) and isinstance(other, dict)):
        return type(one) is type(other) and one == other
    either = one.keys() | other.keys()
    return len(one.keys() & other.keys()) / len(either) if either else 1


def _placeholders(file: NbtFile | None) -> set[str]:
    values = _values(file.value) if file else ()
    return {value for value in values if isinstance(value, str) and _PLACEHOLDER.fullmatch(value)}


def _values(root: Value) -> Iterator[Value]:
    pending = [root]
    while pending:
        yield (value := pending.pop())
        if isinstance(value, dict | list):
            pending += value.values() if isinstance(value, dict) else value
