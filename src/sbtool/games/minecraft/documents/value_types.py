"""NBT's types, as the edit verbs see them."""

from __future__ import annotations

from sbtool.core.errors import EncodeError
from sbtool.core.tagged import tags
from sbtool.core.values import Byte, Float, Value
from sbtool.documents.value_types import TaggedTypes
from sbtool.games.minecraft.formats.plain_json import to_plain


class NbtTypes(TaggedTypes):
    text_is_typed = True

    def plain(self, value: Value) -> Value:
        return to_plain(value)

    def default(self, scalar: Value) -> Value:
        if scalar is None:
            raise EncodeError("NBT has no null", "`sbtool delete` removes a value")
        return Byte(scalar) if isinstance(scalar, bool) else super().default(scalar)

    def sample_item(self, items: list[Value]) -> Value:
        tag = tags.element_tag_of(items)
        if tag in tags.INTEGER_BITS:
            return tags.integer(tag, 0)
        return {tags.FLOAT: Float(0), tags.DOUBLE: 0.0}.get(tag)

    def to_text(self, value: Value) -> bytes:
        from sbtool.games.minecraft.formats.typed_json import iter_typed_text, to_typed

        return b"".join(iter_typed_text(to_typed(value)))

    def from_text(self, parsed: Value) -> Value:
        from sbtool.games.minecraft.formats.typed_json import from_typed

        return from_typed(parsed)
