"""NBT as a tree for people to read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sbtool.core import limits
from sbtool.core.binary.mutf8 import RawString
from sbtool.core.escape import printable
from sbtool.core.placeholders import Placeholders, joined
from sbtool.core.tagged import tags
from sbtool.core.tagged.mixed_lists import unwrapped
from sbtool.core.tagged.snbt_write import spell_number, spell_string
from sbtool.core.values import Value
from sbtool.core.wording import count_text

_NUMBERS_SHOWN = 16
_LINES_AT_ONCE = 2000
# ANSI styles.
_CYAN, _GREEN, _YELLOW, _DIM = 36, 32, 33, 2


class Tree:
    def __init__(self, depth: int | None, full: bool, color: bool) -> None:
        self._depth = limits.max_depth() + 1 if depth is None else depth
        self._full = full
        self._placeholders = Placeholders()
        self._key, self._string, self._number, self._remark = (
            (f"\x1b[{code}m{{}}\x1b[0m" if color else "{}").format for code in (_CYAN, _GREEN, _YELLOW, _DIM)
        )

    def render(self, label: str, value: Value) -> Iterator[bytes]:
        """Walk with a stack of its own, so that lines come out as they are made."""
        text, children = self._describe(value)
        lines = [f"{self._key(printable(label))}: {text}"]
        stack = [("", children[::-1])] if self._depth else []
        while stack:
            margin, pending = stack[-1]
            if not pending:
                stack.pop()
                continue
            if len(lines) == _LINES_AT_ONCE:
                yield from self._text(lines)
                lines = []
            key, child = pending.pop()
            text, children = self._describe(child)
            lines.append(f"{self._remark(margin + ('├─' if pending else '└─'))} {self._label(key)}: {text}")
            if children and len(stack) < self._depth:
                stack.append((margin + ("│  " if pending else "   "), children[::-1]))
        yield from self._text(lines)

    def _text(self, lines: list[str]) -> Iterator[bytes]:
        placeholders, self._placeholders = self._placeholders, Placeholders()
        return placeholders.fill("".join(line + "\n" for line in lines).encode())

    def _label(self, key: str | int) -> str:
        if isinstance(key, int):
            return self._remark(f"[{key}]")
        name = tags.stored_key(key)
        shown = self._key(printable(name if name and name == name.strip() else spell_string(name)))
        return shown + self._remark(" (repeated below)") if isinstance(key, tags.ShadowedKey) else shown

    def _describe(self, value: Value) -> tuple[str, list[tuple[str | int, Value]]]:
        """The rest of a value's line, and the children that get lines of their own."""
        if isinstance(value, str):
            remark = self._remark(f" (stored as {value.raw.hex()})") if isinstance(value, RawString) else ""
            return self._string(printable(spell_string(value))) + remark, []
        if isinstance(value, int | float):
            return self._number(spell_number(value)), []
        if isinstance(value, dict):
            title = f"compound, {count_text(len(value), 'entry', 'entries')}"
            return self._remark(title), list(value.items())
        if isinstance(value, tags.Array):
            title = f"{tags.NAMES[value.tag].replace('_', ' ')}, {count_text(len(value), 'item')}"
            return self._numbers(title, self._elements(value), len(value)), []
        items, tag = unwrapped(value), tags.element_tag_of(value)
        noun = tags.NAMES[tag].replace("_", " ") if tag and items is value else "item"
        title = f"{'list' if items is value else 'mixed list'}, {count_text(len(items), noun)}"
        if tag <= tags.DOUBLE:
            return self._numbers(title, map(spell_number, self._shown(items)), len(items)), []
        return self._remark(title), list(enumerate(items))

    def _elements(self, array: tags.Array) -> Iterable[str]:
        if self._full and self._placeholders.is_wanted_for(len(array)):
            return [self._placeholders.leave(lambda _: joined(array.slices(), b", "))]
        return map(str, array.between(0, len(array) if self._full else _NUMBERS_SHOWN))

    def _shown(self, numbers: list[Value]) -> list[Value]:
        return numbers if self._full else numbers[:_NUMBERS_SHOWN]

    def _numbers(self, title: str, shown: Iterable[str], count: int) -> str:
        if not count:
            return self._remark(title)
        more = "" if self._full or count <= _NUMBERS_SHOWN else self._remark(", ... (--full shows all)")
        return f"{self._remark(title)} [{self._number(', '.join(shown))}{more}]"
