"""Block words: how a block's id, hit points, state and orientation share three or four bytes."""

from __future__ import annotations

from typing import Literal, NamedTuple


class Bits(NamedTuple):
    shift: int
    width: int

    @property
    def mask(self) -> int:
        return (1 << self.width) - 1


class WordLayout(NamedTuple):
    size: int
    byte_order: Literal["big", "little"]
    id: Bits
    hit_points: Bits
    active: Bits
    orientation: Bits
    #: The value of the active bit that means "on".
    on: int

    @property
    def spare(self) -> Bits:
        used = self.orientation.shift + self.orientation.width
        return Bits(used, 8 * self.size - used)


LAYOUT_A = WordLayout(3, "big", Bits(0, 11), Bits(11, 9), Bits(20, 1), Bits(21, 3), on=0)
LAYOUT_B = WordLayout(3, "big", Bits(0, 11), Bits(11, 8), Bits(19, 1), Bits(20, 4), on=0)
LAYOUT_C = WordLayout(3, "little", Bits(0, 11), Bits(11, 7), Bits(18, 1), Bits(19, 5), on=1)
LAYOUT_D = WordLayout(4, "big", Bits(0, 13), Bits(13, 7), Bits(20, 1), Bits(21, 5), on=1)

#: One more than the highest id of any layout.
ID_LIMIT = LAYOUT_D.id.mask + 1

BY_SEGMENT_VERSION = dict(enumerate([LAYOUT_A, *[LAYOUT_B] * 2, *[LAYOUT_C] * 4, LAYOUT_D]))
BY_TEMPLATE_VERSION = dict(enumerate([*[LAYOUT_B] * 3, *[LAYOUT_C] * 2, LAYOUT_D], start=1))
