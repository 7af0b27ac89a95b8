"""The rules for a character beyond its schema: its file's name, and the sizes of its bags and action bar.

Those sizes are set by the assets, so these rules go by what the character itself shows of them.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.values import Value, dig
from sbtool.documents.findings import Finding
from sbtool.documents.value_types import is_number
from sbtool.games.starbound.rules.effects import CRASHES, HIDES, MAY_CRASH
from sbtool.games.starbound.rules.schema.shapes import Fix, Violation
from sbtool.games.starbound.rules.slots import (
    BAR,
    READS_PAST_BAG,
    USUAL_BAGS,
    USUAL_BAR_SIZE,
    USUAL_GROUPS,
    bags_of,
    empty_bar,
)

_USUAL_BAG_SIZE = 40
_NOT_BAGS = ("swap", "trash", "equipment")


def size_violations(player: Value, is_current: bool) -> Iterator[Violation]:
    yield from _short_bags(player)
    bar = dig(player, *BAR)
    if isinstance(bar, list) and all(isinstance(group, list) for group in bar):
        yield from _bar_shape(bar)
        yield from _selection(bar, dig(player, "inventory")) if any(bar) else ()
        for link in _dead_links(bar, player):
            yield link if is_current else link._replace(severity="note")


def uuid_by_name(path: Path | None) -> str | None:
    """The uuid that the game expects of a character, if its file lies in the game's own folder."""
    if path and path.suffix == ".player" and Path(os.path.abspath(path)).parent.name.lower() == "player":
        return path.stem.lower()
    return None


def name_findings(player: Value, path: Path | None, is_relaxed: bool = False) -> Iterator[Finding]:
    """Check the name of a character's file, for which only the game's own folder has a rule."""
    uuid, named = dig(player, "uuid"), uuid_by_name(path)
    if named and str(uuid).lower() != named:
        problem = f"it is not the file's name; {HIDES}, though OpenStarbound does not"
        advice = (
            f"rename the file to {uuid}.player, and its ship likewise; "
            "for a second copy of a character, use `sbtool save clone`"
        )
        advice = advice if isinstance(uuid, str) else "set it to the file's name"
        yield Finding("note" if is_relaxed else "fault", "uuid", problem, advice)


def _short_bags(player: Value) -> Iterator[Violation]:
    """Find bags with too few slots. Mods resize bags, but not to none, nor one alone."""
    bags = {path: bag for path, bag in bags_of(player).items() if path[-1] in USUAL_BAGS}
    if len(bags) < len(USUAL_BAGS):
        return
    sizes = [len(bag) for bag in bags.values()]
    is_unmodded = sizes.count(_USUAL_BAG_SIZE) == len(USUAL_BAGS) - 1
    for path, bag in bags.items():
        if len(bag) >= _USUAL_BAG_SIZE:
            continue
        problem = f"it has {len(bag)} slots, not {_USUAL_BAG_SIZE}"
        if is_unmodded or not bag:
            padded = bag + [None] * (max(*sizes, _USUAL_BAG_SIZE) - len(bag))
            yield Violation(path, problem, Fix(padded, "padded"), READS_PAST_BAG, is_relaxed=True)
        else:
            effect = f"without a mod that makes it so small it is read past its end, {MAY_CRASH}"
            yield Violation(path, problem, effect=effect, severity="note")


def _bar_shape(bar: list[Value]) -> Iterator[Violation]:
    sizes = [len(group) for group in bar]
    if not any(sizes):
        yield Violation(BAR, "it has no slots", Fix(empty_bar()))
    elif len(set(sizes)) > 1:
        padded = [group + [[None, None] for _ in range(max(sizes) - len(group))] for group in bar]
        problem = "its groups differ in their number of slots"
        yield Violation(BAR, problem, Fix(padded), f"{HIDES}, or drops the extra ones", is_relaxed=True)
    elif len(sizes) < USUAL_GROUPS or sizes[0] < USUAL_BAR_SIZE:
        problem = f"it is smaller than {USUAL_GROUPS} groups of {USUAL_BAR_SIZE}"
        yield Violation(BAR, problem, effect=f"without a mod for that, {HIDES}", severity="note")


def _selection(bar: list[Value], inventory: dict[str, Value]) -> Iterator[Violation]:
    group, slot = dig(inventory, "customBarGroup"), dig(inventory, "selectedActionBar")
    if is_number(group) and not -1 < group < len(bar):
        yield Violation(("inventory", "customBarGroup"), f"the action bar has no group {group}", Fix(0))
    if is_number(slot) and not -1 < slot < max(map(len, bar), default=0):
        yield Violation(("inventory", "selectedActionBar"), f"the action bar has no slot {slot}", Fix(None))


def _dead_links(bar: list[Value], player: Value) -> Iterator[Violation]:
    bags = {path[-1]: bag for path, bag in bags_of(player).items()}
    for number, group in enumerate(bar if bags else ()):
        for index, slot in enumerate(group):
            for hand, link in enumerate(slot[:2] if isinstance(slot, list) else ()):
                name, place = dig(link, "type"), dig(link, "location")
                is_to_bag = isinstance(name, str) and name not in _NOT_BAGS and is_number(place)
                if is_to_bag and not -1 < place < len(bags.get(name, ())):
                    lack = f"{name} lacks" if name in bags else f"is in {name}, and there is no such bag"
                    problem = f"it links to slot {place}, which {lack}"
                    fix = Fix(None, "dropped")
                    yield Violation((*BAR, number, index, hand), problem, fix, CRASHES, is_relaxed=True)
