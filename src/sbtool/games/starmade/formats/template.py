""".smtpl: a copied area of blocks, with their links, texts and factory settings."""

from __future__ import annotations

from sbtool.core.binary.cursor import Cursor
from sbtool.core.json.fields import at, expect, expect_int, expect_object
from sbtool.core.values import Value
from sbtool.games.starmade.formats.layout import (
    I8,
    I16,
    I32,
    POINT32,
    POINT64,
    TEXT,
    DictOf,
    Layout,
    ListOf,
    Switch,
    write_inside,
)
from sbtool.games.starmade.formats.words import BY_TEMPLATE_VERSION, WordLayout


class _Block(Layout):
    """A position, and a block word spread over its fields."""

    def __init__(self, word: WordLayout) -> None:
        self._word = word
        self._numbers = {"id": word.id, "orientation": word.orientation, "hit_points": word.hit_points}
        if word.spare.width:
            self._numbers["spare"] = word.spare
        self.min_size = POINT32.min_size + word.size

    def read(self, cursor: Cursor, what: str) -> dict[str, Value]:
        position = POINT32.read(cursor, "block")
        word = int.from_bytes(cursor.take(self._word.size, "block"), self._word.byte_order)
        numbers = {name: word >> bits.shift & bits.mask for name, bits in self._numbers.items()}
        return {
            "position": position,
            **numbers,
            "active": word >> self._word.active.shift & 1 == self._word.on,
        }

    def write(self, value: Value, out: bytearray) -> None:
        block = expect_object(value, ("position", *self._numbers, "active"))
        write_inside("position", POINT32, block["position"], out)
        with at("active"):
            word = (expect(block["active"], bool) == self._word.on) << self._word.active.shift
        for name, bits in self._numbers.items():
            with at(name):
                word |= expect_int(block[name], 0, bits.mask) << bits.shift
        out += word.to_bytes(self._word.size, self._word.byte_order)


def _fields(version: int) -> DictOf:
    filters = ListOf(DictOf(position=POINT64, items=ListOf(DictOf(id=I16, count=I32))))
    return DictOf(
        min=POINT32,
        max=POINT32,
        blocks=ListOf(_Block(BY_TEMPLATE_VERSION[version])),
        links=ListOf(DictOf(controlled=POINT64, controllers=ListOf(POINT64))),
        texts=ListOf(DictOf(position=POINT64, text=TEXT)) if version >= 2 else None,
        filters=filters if version >= 3 else None,
        production=ListOf(DictOf(position=POINT64, id=I16)) if version >= 3 else None,
        production_limits=ListOf(DictOf(position=POINT64, limit=I32)) if version >= 5 else None,
        fill_up_filters=filters if version >= 5 else None,
    )


TEMPLATE = Switch(
    "version", I8, {version: _fields(version) for version in BY_TEMPLATE_VERSION}, "template version"
)
