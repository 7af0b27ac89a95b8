"""The bodies of SERIALIZABLE tags. None has a length, so one of an unknown factory cannot be skipped."""

from __future__ import annotations

from sbtool.core.binary.cursor import Cursor
from sbtool.core.json.fields import at, expect, expect_object
from sbtool.core.values import Value
from sbtool.games.starmade.formats.layout import (
    F32,
    FLOAT3,
    I8,
    I16,
    I32,
    I64,
    POINT16,
    POINT32,
    TEXT,
    DictOf,
    Layout,
    ListOf,
    Maybe,
    Switch,
    Vector,
    read_count,
    read_items,
    write_inside,
    write_items,
)
from sbtool.games.starmade.formats.links import LINK_MAP

BLOCK_COUNTS = ListOf(DictOf(id=I16, count=I32))

_SYSTEM_NEWS = DictOf(time=I64, faction=I32, system=POINT32)
_PARTY_NEWS = DictOf(time=I64, faction=I32, other=TEXT)
_ROUTE_NEWS = DictOf(time=I64, faction=I32, origin=POINT32, destination=POINT32)
_NEWS = (_SYSTEM_NEWS, _PARTY_NEWS, _PARTY_NEWS, _PARTY_NEWS, _ROUTE_NEWS, _PARTY_NEWS, _SYSTEM_NEWS)


class _BlockBuffer(Layout):
    """A list of blocks, with two size hints between the count and them."""

    _HINTS = Vector(I32, I32)
    _BLOCK = DictOf(position=POINT16, word=I32, links=Maybe(DictOf(controller=I64, controlled=ListOf(I64))))

    def read(self, cursor: Cursor, what: str) -> dict[str, Value]:
        count = read_count(cursor, self._BLOCK.min_size, "blocks")
        hints = self._HINTS.read(cursor, "size_hints")
        return {"size_hints": hints, "blocks": read_items(cursor, self._BLOCK, count, "blocks")}

    def write(self, value: Value, out: bytearray) -> None:
        blocks = expect_object(value, ("size_hints", "blocks"))["blocks"]
        with at("blocks"):
            I32.write(len(expect(blocks, list)), out)
        write_inside("size_hints", self._HINTS, value["size_hints"], out)
        with at("blocks"):
            write_items(self._BLOCK, blocks, out)


_FACTORIES = {
    0: LINK_MAP,
    1: DictOf(counts=BLOCK_COUNTS),
    2: Switch("news", I8, dict(enumerate(_NEWS)), "kind of faction news"),
    3: DictOf(longs=ListOf(I64)),
    4: _BlockBuffer(),
    5: DictOf(vectors=ListOf(DictOf(key=I64, vector=FLOAT3))),
    6: DictOf(transforms=ListOf(DictOf(key=I64, basis=Vector(*[F32] * 9), origin=FLOAT3))),
}

SERIALIZABLE = Switch("factory", I8, _FACTORIES, "SERIALIZABLE factory")
