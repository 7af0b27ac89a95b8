"""Many findings or changes as a few groups for a terminal: a heading, a count and some examples each."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Generic, TypeVar

from sbtool.core.wording import count_text

T = TypeVar("T")

#: A group of no more than this many is shown whole.
EXAMPLES = 3
# Quoted text, or a word with a digit in it: a count, an offset, a position, an id.
_PARTICULAR = re.compile(r"""("[^"]*"|(?<!\w)'[^']*'(?!\w)|-?\b[a-f]*\d(?:\w|[.,]-?\d)*)""")
_VARIES = "..."


def pattern_of(text: str) -> tuple[str, ...]:
    """What is the same in sentences that differ only in their numbers and quoted text."""
    return tuple(_PARTICULAR.split(text)[::2])


class Group(Generic[T]):
    """The items that have one cause. It keeps only its examples, which differ in wording where they can."""

    def __init__(self) -> None:
        self.count = 0
        self._files: set[str] = set()
        self._unlike: dict[str, T] = {}
        self._repeats: list[T] = []
        self._pieces: list[str] = []

    def add(self, item: T, file: str, text: str) -> None:
        pieces = _PARTICULAR.split(text)
        pairs = zip(self._pieces or pieces, pieces, strict=False)
        self._pieces = [new if old == new else _VARIES for old, new in pairs]
        self.count += 1
        self._files.add(file)
        if text not in self._unlike and len(self._unlike) < EXAMPLES:
            self._unlike[text] = item
        elif len(self._repeats) < EXAMPLES:
            self._repeats.append(item)

    @property
    def examples(self) -> list[T]:
        return [*self._unlike.values(), *self._repeats][:EXAMPLES]

    @property
    def is_whole(self) -> bool:
        return self.count <= EXAMPLES

    @property
    def shared_text(self) -> str:
        """For texts of one pattern, that text with dots for what varies."""
        return "".join(self._pieces)

    def lines(self, heading: str, noun: str, examples: list[str]) -> Iterator[str]:
        """Yield the group's lines, given the heading and a line for each of its `examples`."""
        yield f"{heading} ({count_text(self.count, noun)} in {count_text(len(self._files), 'file')})"
        yield from (f"  {example}" for example in examples)
        if not self.is_whole:
            yield f"  and {self.count - EXAMPLES:,} more; --verbose lists them all"
