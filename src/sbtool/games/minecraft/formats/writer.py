"""Values to uncompressed NBT. This is a hot loop, with every range checked; writer.pxd has its C types."""

from struct import Struct

from sbtool.core import limits
from sbtool.core.binary.varint import encode_varint
from sbtool.core.errors import EncodeError
from sbtool.core.tagged.tags import (
    BYTE,
    BYTE_ARRAY,
    COMPOUND,
    DOUBLE,
    END,
    FLOAT,
    INT,
    LIST,
    LONG,
    NAMES,
    SHORT,
    STRING,
    TAGS_BY_TYPE,
    Array,
    element_tag_of,
    stored_key,
    tag_of,
)
from sbtool.core.values import Byte, Float, Long, Short, Value, pack_f32, pack_f64
from sbtool.games.minecraft.formats.dialects import Dialect, encode_text

_MAX_STRING_BYTES = 0xFFFF
_BIG_PACKERS = tuple(Struct(">" + code).pack for code in "xbhiq")
_LITTLE_PACKERS = tuple(Struct("<" + code).pack for code in "xbhiq")
# One more than the largest value, by tag id.
_CEILINGS = (0, 1 << 7, 1 << 15, 1 << 31, 1 << 63)
_FLOORS = tuple(-ceiling for ceiling in _CEILINGS)
# The type that the reader gives, by tag id. Other types may have the same tag.
_USUAL_TYPES = (None, Byte, Short, int, Long, Float, float, None, str, list, dict, None, None)


class Writer:
    """Appends the tags of one dialect to `out`. A value that cannot be stored raises EncodeError."""

    def __init__(self, dialect: Dialect) -> None:
        self.out = bytearray()
        self.dialect = dialect
        self.bedrock = dialect.bedrock
        self.varint = dialect.varint
        self.varint_arrays = dialect.varint_arrays
        self.packers = _LITTLE_PACKERS if dialect.bedrock else _BIG_PACKERS
        self.empty_list = bytes(2 if dialect.varint else 5)
        self.max_depth = limits.max_depth()
        #: The stored form of each plain string met so far, length included.
        self.strings: dict[str, bytes] = {}

    def write_root(self, name: str | None, value: Value) -> None:
        tag = tag_of(value)
        self.out.append(tag)
        if self.dialect.named_root:
            self.write_string(name or "")
        self.write_value(tag, value, 0)

    def write_value(self, tag: int, value: Value, depth: int) -> None:
        if tag <= LONG:
            self.write_integer(tag, value)
        elif tag == STRING:
            self.write_string(value)
        elif tag <= DOUBLE:
            stored = pack_f32(value) if tag == FLOAT else pack_f64(value)
            self.out += stored[::-1] if self.bedrock else stored
        elif tag == COMPOUND:
            self.write_compound(value, depth + 1)
        elif tag == LIST:
            self.write_list(value, depth + 1)
        else:
            self.write_array(value)

    def write_compound(self, compound: dict[str, Value], depth: int) -> None:
        if depth > self.max_depth:
            raise limits.too_deep_to_store()
        for key, value in compound.items():
            try:
                tag = TAGS_BY_TYPE.get(type(value)) or tag_of(value)
                self.out.append(tag)
                self.write_string(key)
                self.write_value(tag, value, depth)
            except EncodeError as error:
                raise error.inside(key[:80]) from None
        self.out.append(END)

    def write_list(self, items: list[Value], depth: int) -> None:
        if depth > self.max_depth:
            raise limits.too_deep_to_store()
        if type(items) is list and not items:
            self.out += self.empty_list
            return
        tag = element_tag_of(items)
        self.out.append(tag)
        self.write_integer(INT, len(items))
        usual_type = _USUAL_TYPES[tag]
        for index, item in enumerate(items):
            try:
                if type(item) is not usual_type and tag_of(item) != tag:
                    raise EncodeError(f"a list of {NAMES[tag]}s cannot hold this {NAMES[tag_of(item)]}")
                self.write_value(tag, item, depth)
            except EncodeError as error:
                raise error.inside(index) from None

    def write_array(self, numbers: Array) -> None:
        self.write_integer(INT, len(numbers))
        if numbers.tag == BYTE_ARRAY or not self.varint_arrays:
            self.out += numbers.ordered(self.bedrock)
        else:
            for number in numbers.tolist():
                self.write_integer(LONG, number)

    def write_integer(self, tag: int, number: int) -> None:
        floor, ceiling = _FLOORS[tag], _CEILINGS[tag]
        if not floor <= number < ceiling:
            raise EncodeError(f"{number} is outside the {NAMES[tag]} range, {floor} to {ceiling - 1}")
        if tag == BYTE:
            small = number
            self.out.append(small & 0xFF)
        elif tag == SHORT:
            small = number
            self.out.append((small if self.bedrock else small >> 8) & 0xFF)
            self.out.append((small >> 8 if self.bedrock else small) & 0xFF)
        elif self.varint:
            self.out += encode_varint(number * 2 if number >= 0 else -number * 2 - 1)
        else:
            self.out += self.packers[tag](number)

    def write_string(self, text: str) -> None:
        if type(text) is not str:
            self.out += self.stored_string(stored_key(text))
            return
        stored = self.strings.get(text)
        if stored is None:
            stored = self.strings[text] = self.stored_string(text)
        self.out += stored

    def stored_string(self, text: str) -> bytes:
        raw = encode_text(text, self.bedrock)
        if self.varint:
            return encode_varint(len(raw)) + raw
        if len(raw) > _MAX_STRING_BYTES:
            raise EncodeError(f"the string is too long: {len(raw)} bytes, and NBT holds {_MAX_STRING_BYTES}")
        return len(raw).to_bytes(2, "little" if self.bedrock else "big") + raw
