"""Numbers that remember how they were stored.

A decoded tree is made of builtins: dict, list, str, bool, None, int and float. A plain int is the format's
usual integer (32 bits in tagged formats, 64 in binary JSON) and a plain float is a finite double. The
subclasses here mark every other width, and compare and calculate as the builtins do.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, Self

from sbtool.core.errors import EncodeError

Value = Any

_SLICE_LENGTH = 1 << 14
_F32 = struct.Struct(">f")
_F64 = struct.Struct(">d")
_USUAL_NANS = (bytes.fromhex("7fc00000"), bytes.fromhex("7ff8000000000000"))


class SizedInt(int):
    """A signed integer of `bits` bits. The range is checked on writing, not here."""

    __slots__ = ()
    bits: ClassVar[int]


class Byte(SizedInt):
    __slots__ = ()
    bits = 8


#: Each `Byte` by its stored byte, since making an instance of a subclass of int is slow.
BYTES = tuple(Byte(code - 256 if code > 127 else code) for code in range(256))


class Short(SizedInt):
    __slots__ = ()
    bits = 16


class Long(SizedInt):
    __slots__ = ()
    bits = 64


class Float(float):
    """A finite 32-bit float."""

    __slots__ = ()

    def shortest(self) -> float:
        """The double with the fewest digits that is stored as the same 32 bits."""
        stored = pack_f32(self)
        for digits in (6, 7, 8):
            candidate = float(f"{self:.{digits}g}")
            if abs(candidate) < 3.4028235e38 and _F32.pack(candidate) == stored:
                return candidate
        return float(f"{self:.9g}")


class NonFinite(float):
    """An infinity or NaN with its 4 or 8 big-endian bytes, since a float does not keep a NaN's bits.

    Decoders return this for every non-finite number; the JSON writer relies on that.
    """

    __slots__ = ("stored",)
    stored: bytes

    def __new__(cls, stored: bytes) -> Self:
        self = super().__new__(cls, (_F32 if len(stored) == 4 else _F64).unpack(stored)[0])
        self.stored = stored
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return NonFinite, (self.stored,)

    @property
    def spelling(self) -> str:
        """`inf`, `-inf`, `nan`, or `nan:` and the bits of an unusual NaN."""
        if math.isinf(self):
            return "inf" if self > 0 else "-inf"
        return "nan" if self.stored in _USUAL_NANS else f"nan:{self.stored.hex()}"

    @classmethod
    def parse(cls, spelling: str) -> NonFinite:
        """The inverse of `spelling`. Raises ValueError."""
        if spelling in ("inf", "-inf", "nan"):
            return cls(_USUAL_NANS[1] if spelling == "nan" else _F64.pack(float(spelling)))
        if spelling.startswith("nan:") and len(stored := bytes.fromhex(spelling[4:])) in (4, 8):
            number = cls(stored)
            if math.isnan(number):
                return number
        raise ValueError(spelling)


class PackedArray:
    """Integers of one width that are kept as their stored bytes. Never changed in place."""

    # No abstract base class, since walks test every value and isinstance is slower for one.
    __slots__ = ()

    @property
    def element_type(self) -> type[int]:
        raise NotImplementedError

    def __len__(self) -> int:
        raise NotImplementedError

    def tolist(self) -> list[int]:
        raise NotImplementedError

    def between(self, start: int, stop: int) -> list[int]:
        """A slice of `tolist()`, by indexes that are not negative."""
        return self.tolist()[start:stop]

    def slices(self) -> Iterator[list[int]]:
        """`tolist()` in pieces, since a list takes up to forty times the memory of the array."""
        return (self.between(start, start + _SLICE_LENGTH) for start in range(0, len(self), _SLICE_LENGTH))

    def with_elements(self, elements: Sequence[int]) -> PackedArray:
        """An array of the same kind. Raises EncodeError for an element that does not fit."""
        raise NotImplementedError

    def elements(self) -> list[int]:
        return list(map(self.element_type, self.tolist()))


def unpack_f32(stored: bytes) -> float:
    """Four big-endian bytes as a `Float` or `NonFinite`."""
    number: float = _F32.unpack(stored)[0]
    return Float(number) if number - number == 0 else NonFinite(stored)


def unpack_f64(stored: bytes) -> float:
    """Eight big-endian bytes as a float or `NonFinite`."""
    number: float = _F64.unpack(stored)[0]
    return number if number - number == 0 else NonFinite(stored)


def pack_f32(number: float) -> bytes:
    if isinstance(number, NonFinite) and len(number.stored) == 4:
        return number.stored
    try:
        return _F32.pack(number)
    except (OverflowError, struct.error):
        raise EncodeError(f"{str(number)[:30]} does not fit a 32-bit float") from None


def pack_f64(number: float) -> bytes:
    if isinstance(number, NonFinite) and len(number.stored) == 8:
        return number.stored
    try:
        return _F64.pack(number)
    except (OverflowError, struct.error):
        raise EncodeError(f"{str(number)[:30]} does not fit a 64-bit float") from None


def dig(value: Value, *steps: str | int) -> Value:
    """Follow keys and indexes, giving None where the tree has another shape. For summaries."""
    for step in steps:
        if isinstance(step, str) and isinstance(value, dict):
            value = value.get(step)
        elif isinstance(step, int) and isinstance(value, list) and -len(value) <= step < len(value):
            value = value[step]
        else:
            return None
    return value
