"""Rounding between decimal digits and 32-bit floats as Java does."""

import math

from sbtool.core.values import Float, pack_f32

_FLOAT_BITS, _LEAST_NORMAL_EXPONENT = 24, -125


def shortest_single(number: Float) -> float:
    """The fewest digits that sbtool and the game read back as this float."""
    shortest = number.shortest()
    settled = off_the_tie(shortest, repr(shortest))
    return (
        shortest if settled == shortest or pack_f32(settled) == pack_f32(number) else float(f"{number:.9g}")
    )


def off_the_tie(number: float, digits: str) -> float:
    """A double that rounds to the same 32-bit float as its decimal `digits` do, which is how Java reads them.

    The nearest double will do unless it lies just halfway between two floats, where the digits do not.
    """
    if not math.isfinite(number):
        return number
    fraction, exponent = math.frexp(number)
    bits = _FLOAT_BITS - max(_LEAST_NORMAL_EXPONENT - exponent, 0)
    if math.ldexp(fraction, bits) % 1 != 0.5:
        return number
    from decimal import Decimal

    exact, tie = Decimal(digits), Decimal(number)
    return number if exact == tie else math.nextafter(number, math.inf if exact > tie else -math.inf)
