"""What types a family of formats has, and how people spell its values."""

from __future__ import annotations

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.json.fields import kind_of
from sbtool.core.json.write import dumps
from sbtool.core.values import Byte, Float, Long, NonFinite, PackedArray, Short, Value, pack_f64


class ValueTypes:
    """JSON's own types."""

    #: The width of a plain int.
    int_bits = 64
    #: Whether a place may hold any type. Elsewhere the game fails on, or drops, a value of another type.
    is_dynamic = True
    #: Whether `to_text` keeps every type, so that `from_text` needs no help from the old value.
    text_is_typed = True

    def name(self, value: Value) -> str:
        """The type in words that follow "is": `a byte`."""
        return "a boolean" if isinstance(value, bool) else kind_of(value)

    def plain(self, value: Value) -> Value:
        """`value` for printing as plain JSON."""
        return value

    def parse(self, text: str, name: str) -> Value:
        """A value as typed on the command line. Raises FormatError."""
        from sbtool.core.json.read import parse_json

        return parse_json(text, name)

    def default(self, scalar: Value) -> Value:
        """The stored form of a scalar from JSON, where no old value says what type it has."""
        return scalar

    def new_list(self, items: list[Value]) -> list[Value]:
        return items

    def sample_item(self, items: list[Value]) -> Value:
        """A value of the type that an empty list says its items have, or None."""
        return None

    def to_text(self, value: Value) -> bytes:
        return dumps(value, indent=True) + b"\n"

    def from_text(self, parsed: Value) -> Value:
        """The inverse of `to_text`, given the parsed JSON."""
        return parsed


class TaggedTypes(ValueTypes):
    """The fixed-width types of NBT and of formats like it."""

    int_bits = 32
    is_dynamic = False
    text_is_typed = False

    def name(self, value: Value) -> str:
        if isinstance(value, PackedArray):
            return "an array"
        if is_single(value):
            return "a float"
        if isinstance(value, float):
            return "a double"
        return _INTEGER_NAMES.get(type(value)) or kind_of(value)

    def parse(self, text: str, name: str) -> Value:
        """Parse JSON, or else SNBT, whose suffixes say which type is meant: `1b`, `0.5f`."""
        try:
            return super().parse(text, name)
        except FormatError:
            from sbtool.core.tagged.snbt_read import parse_snbt

            doubts: list[str] = []
            value = parse_snbt(text, name, doubts)
        if doubts:
            raise FormatError(name, None, doubts[0])
        return value

    def default(self, scalar: Value) -> Value:
        if type(scalar) is not int or fits(scalar, self.int_bits):
            return scalar
        if not fits(scalar, Long.bits):
            raise EncodeError(f"{scalar} does not fit a long")
        return Long(scalar)

    def new_list(self, items: list[Value]) -> list[Value]:
        """Widen JSON's `[1, 2.5]` to one type of number, since a list here holds only one."""
        kinds = set(map(type, items))
        for wider in (Long, float):
            if kinds == {int, wider}:
                return list(map(wider, items))
        return items


JSON_TYPES = ValueTypes()
_INTEGER_NAMES: dict[type, str] = {Byte: "a byte", Short: "a short", int: "an int", Long: "a long"}


def fits(number: int, bits: int) -> bool:
    half = 1 << (bits - 1)
    return -half <= number < half


def is_number(value: Value) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_single(value: Value) -> bool:
    """Whether `value` is a 32-bit float."""
    return isinstance(value, Float) or (isinstance(value, NonFinite) and len(value.stored) == 4)


def same_scalar(first: Value, second: Value) -> bool:
    """Whether two scalars are equal in type and in every bit: 1 is not 1.0, and 0.0 is not -0.0."""
    if type(first) is not type(second):
        return False
    if isinstance(first, NonFinite):
        return bool(first.stored == second.stored)
    if isinstance(first, float):
        return pack_f64(first) == pack_f64(second)
    return bool(first == second) and getattr(first, "raw", None) == getattr(second, "raw", None)
