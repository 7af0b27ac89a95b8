"""NBT's types, and beside them the bytes of values that are not NBT."""

from __future__ import annotations

from sbtool.core.json.fields import at, expect_base64
from sbtool.core.json.write import to_base64
from sbtool.core.values import Value
from sbtool.games.minecraft.documents.value_types import NbtTypes

_BYTES = "@base64"
# Bytes lie no deeper than a chunk's sub-chunks.
_DEEPEST = 2


class WorldTypes(NbtTypes):
    def name(self, value: Value) -> str:
        return "a run of bytes" if isinstance(value, bytes) else super().name(value)

    def to_text(self, value: Value) -> bytes:
        from sbtool.games.minecraft.formats.typed_json import iter_typed_text

        return b"".join(iter_typed_text(_to_typed(value)))

    def from_text(self, parsed: Value) -> Value:
        if _is_marker(parsed):
            return expect_base64(parsed[_BYTES])
        if not _has(parsed, _is_marker):
            return super().from_text(parsed)
        members = {}
        for key, member in parsed.items():
            with at(key):
                members[key] = self.from_text(member)
        return members


def _to_typed(value: Value) -> Value:
    from sbtool.games.minecraft.formats.typed_json import to_typed

    if isinstance(value, bytes):
        return {_BYTES: to_base64(value)}
    if _has(value, lambda member: isinstance(member, bytes)):
        return {key: _to_typed(member) for key, member in value.items()}
    return to_typed(value)


def _is_marker(node: Value) -> bool:
    return isinstance(node, dict) and node.keys() == {_BYTES}


def _has(value: Value, test: Value, depth: int = _DEEPEST) -> bool:
    members = value.values() if isinstance(value, dict) and depth else ()
    return any(test(member) or _has(member, test, depth - 1) for member in members)
