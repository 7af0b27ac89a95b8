"""A character's action bar and bags against the sizes that /player.config gives them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.values import Value, dig
from sbtool.core.wording import count_text
from sbtool.games.starbound.mods.loading.kinds import BAG, BAR_GROUPS, BAR_SLOTS
from sbtool.games.starbound.mods.usage import consequences
from sbtool.games.starbound.mods.usage.consequences import Consequence
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.references import Reference, Steps

_BAR = ("inventory", "customBar")
_GROUP = ("inventory", "customBarGroup")
_BAGS = ("inventory", "itemBags")


class Misfit(NamedTuple):
    steps: Steps
    problem: str
    consequence: Consequence
    #: The value that fits and loses nothing, where the game needs it.
    mended: Value = None


def misfits(content: Value, known: KnownNames) -> Iterator[Misfit]:
    is_open = known.engine.is_open
    for misfit in (*_bar_misfits(content, known), *_bag_misfits(content, known)):
        yield misfit._replace(consequence=consequences.RESIZED, mended=None) if is_open else misfit


def shape_references(content: Value, known: KnownNames) -> Iterator[Reference]:
    """The sizes that the character has from the config, and so from whichever mod set them."""
    for bag, size in known.sizes(BAG).items():
        if _length(dig(content, *_BAGS, bag)) == size:
            yield Reference(BAG, bag, (*_BAGS, bag), consequences.OUT_OF_REACH)
    for kind, steps in ((BAR_GROUPS, _BAR), (BAR_SLOTS, (*_BAR, 0))):
        for key, size in known.sizes(kind).items():
            if _length(dig(content, *steps)) == size:
                yield Reference(kind, key, _BAR, consequences.LINKS_LOST)


def _bar_misfits(content: Value, known: KnownNames) -> Iterator[Misfit]:
    bar = dig(content, *_BAR)
    groups = known.sizes(BAR_GROUPS).get("customBarGroups")
    slots = known.sizes(BAR_SLOTS).get("customBarIndexes")
    if not (groups and slots and isinstance(bar, list) and all(isinstance(group, list) for group in bar)):
        return
    widths = [len(group) for group in bar] or [0]
    problem = f"the action bar is {len(bar)} x {min(widths)}, and the mods make it {groups} x {slots}"
    is_small = len(bar) < groups or min(widths[:groups]) < slots
    if is_small or any(_length(slot) in (None, 0, 1) for group in bar for slot in group):
        width = max(slots, *widths)
        padded = [
            list(map(_with_both_hands, _padded(group, width, None))) for group in _padded(bar, groups, [])
        ]
        cause = problem if is_small else "a slot of the action bar lacks a hand"
        yield Misfit(_BAR, cause, consequences.HIDDEN_BY_SHAPE, padded)
    extra = [slot for number, group in enumerate(bar) for slot in group[slots if number < groups else 0 :]]
    if any(dig(slot, hand) for slot in extra for hand in (0, 1)):
        yield Misfit(_BAR, problem, consequences.LINKS_LOST)
    elif extra and len(bar) >= groups and min(widths) >= slots:
        yield Misfit(_BAR, problem, consequences.HARMLESS)
    if isinstance(chosen := dig(content, *_GROUP), int) and not 0 <= chosen < groups:
        problem = (
            f"group {chosen} of the action bar is chosen, and the mods give it {count_text(groups, 'group')}"
        )
        yield Misfit(_GROUP, problem, consequences.SHAPE_CRASHES, 0)


def _bag_misfits(content: Value, known: KnownNames) -> Iterator[Misfit]:
    bags, sizes = dig(content, *_BAGS), known.sizes(BAG)
    if not (sizes and isinstance(bags, dict)):
        return
    for name in {**sizes, **bags}:
        bag, size, steps = bags.get(name, []), sizes.get(name, 0), (*_BAGS, name)
        if not isinstance(bag, list) or len(bag) == size:
            continue
        has = f"the bag has {count_text(len(bag), 'slot')}" if name in bags else "the bag is missing"
        problem = (
            f"{has}, and the mods give it {size}"
            if name in sizes
            else f"{has}, and no loaded mod has that bag"
        )
        if len(bag) < size:
            yield Misfit(steps, problem, consequences.SHAPE_CRASHES, _padded(bag, size, None))
        elif any(bag[size:]):
            yield Misfit(steps, problem, consequences.OUT_OF_REACH)
        else:
            yield Misfit(steps, problem, consequences.HARMLESS if name in sizes else consequences.NOT_TRACED)


def _with_both_hands(slot: Value) -> list[Value]:
    return _padded(slot if isinstance(slot, list) else [], 2, None)


def _padded(items: list[Value], size: int, filler: Value) -> list[Value]:
    return items + [filler] * (size - len(items))


def _length(value: Value) -> int | None:
    return len(value) if isinstance(value, list) else None
