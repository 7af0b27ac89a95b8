"""Finding a UUID that is stored as numbers, or in another form than it was typed."""

from __future__ import annotations

import re
import struct

from sbtool.core.values import PackedArray, Value

_UUID = re.compile(r"([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})")
#: How the keys of its two longs end.
_HALVES = (("Most", "Least"), ("M", "L"), ("most", "least"), ("MSB", "LSB"))


class Uuid:
    def __init__(self, groups: tuple[str, ...]) -> None:
        self.text = "-".join(groups)
        self._spellings = (self.text, "".join(groups))
        stored = bytes.fromhex("".join(groups))
        self._ints = list(struct.unpack(">4i", stored))
        self._longs = list(struct.unpack(">2q", stored))
        self._clues = (stored[:4], stored[3::-1], groups[0].encode(), groups[0].upper().encode())

    @classmethod
    def parse(cls, text: str) -> Uuid | None:
        match = _UUID.fullmatch(text.lower())
        return cls(match.groups()) if match else None

    def may_be_in(self, data: bytes) -> bool:
        return any(clue in data for clue in self._clues)

    def is_in(self, value: Value) -> bool:
        """Whether this one value is the UUID."""
        if isinstance(value, str):
            return value.lower() in self._spellings
        numbers = value.tolist() if isinstance(value, PackedArray) else value
        return isinstance(numbers, list) and numbers in (self._ints, self._longs)

    def second_key(self, container: Value, key: str | int) -> str | None:
        """If `key` has its first long, the key beside it that has the second."""
        if not (isinstance(container, dict) and isinstance(key, str) and container[key] == self._longs[0]):
            return None
        others = (key.removesuffix(first) + second for first, second in _HALVES if key.endswith(first))
        return next((other for other in others if container.get(other) == self._longs[1]), None)

    def in_form_of(self, other: Value) -> Value:
        """This UUID as a string in the style of `other`, or as the same count of numbers."""
        if isinstance(other, str):
            text = self._spellings["-" not in other]
            return text.upper() if other.isupper() else text
        count = len(other.tolist() if isinstance(other, PackedArray) else other)
        return self._ints if count == len(self._ints) else self._longs
