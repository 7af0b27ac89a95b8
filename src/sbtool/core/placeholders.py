"""Printing values with long arrays in little memory.

A printer leaves a placeholder in its text for such an array, and the elements follow a slice at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from sbtool.core.values import Value

#: No printer lets this character through from a value.
PLACEHOLDER = "\0"
#: An array of fewer elements takes no more space in the text than its placeholder does in memory.
FEWEST_ELEMENTS = 32
# So many elements in one text are printed in place, which is quicker.
_ELEMENTS_IN_PLACE = 1 << 17

#: Gives the pieces for a placeholder, from the text between the last one and this one.
Filler = Callable[[bytes], Iterable[bytes]]


class Placeholders:
    """The placeholders of one text, each with what fills it."""

    def __init__(self) -> None:
        self._fillers: list[Filler] = []
        self._elements = 0

    def __bool__(self) -> bool:
        return bool(self._fillers)

    def is_wanted_for(self, elements: int) -> bool:
        self._elements += elements
        return self._elements > _ELEMENTS_IN_PLACE and elements >= FEWEST_ELEMENTS

    def leave(self, filler: Filler) -> str:
        self._fillers.append(filler)
        return PLACEHOLDER

    def fill(self, text: bytes) -> Iterator[bytes]:
        start = 0
        for filler in self._fillers:
            end = text.index(PLACEHOLDER.encode(), start)
            yield (before := text[start:end])
            yield from filler(before)
            start = end + 1
        yield text[start:]


def joined(slices: Iterable[list[Value]], separator: bytes) -> Iterator[bytes]:
    """Integers, or strings of digits, as JSON spells them."""
    import orjson

    for index, numbers in enumerate(slices):
        text = orjson.dumps(numbers)[1:-1]
        yield (separator if index else b"") + (text if separator == b"," else text.replace(b",", separator))
