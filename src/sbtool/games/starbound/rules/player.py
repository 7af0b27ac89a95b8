"""The rules for a character."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.pathtext import format_path
from sbtool.core.values import Value, dig
from sbtool.documents.findings import Finding
from sbtool.games.starbound.rules.effects import MAY_CRASH
from sbtool.games.starbound.rules.slots import HIDES, READS_PAST_BAG, USUAL_BAGS, bags_of

_USUAL_BAG_SIZE = 40
_USUAL_GROUPS, _USUAL_BAR_SIZE = 2, 6
_BAR = "inventory.customBar"
_PAD_BAG = "add empty slots with `sbtool set FILE PATH null --append`"
_PAD_BAR = "give each group the same number of slots with `sbtool set`; an empty one is [null, null]"


def player_findings(player: Value) -> Iterator[Finding]:
    yield from _short_bags(player)
    bar = dig(player, "inventory", "customBar")
    if isinstance(bar, list):
        yield from _bar_shape(bar)
        yield from _chosen_group(bar, dig(player, "inventory", "customBarGroup"))
        yield from _dead_links(bar, {path[-1]: bag for path, bag in bags_of(player).items()})


def name_findings(player: Value, path: Path | None) -> Iterator[Finding]:
    """Check the name of a character's file, for which only the game's own folder has a rule."""
    if path is None or path.suffix != ".player":
        return
    uuid = dig(player, "uuid")
    if Path(os.path.abspath(path)).parent.name.lower() == "player" and str(uuid).lower() != path.stem.lower():
        problem = f"it is not the file's name; {HIDES}, though OpenStarbound does not"
        advice = (
            f"rename the file to {uuid}.player, and its ship likewise; "
            "for a second copy of a character, use `sbtool save clone`"
        )
        yield Finding(
            "fault", "uuid", problem, advice if isinstance(uuid, str) else "set it to the file's name"
        )


def _short_bags(player: Value) -> Iterator[Finding]:
    """Find bags with too few slots. Mods resize bags, but not where the other four are as usual."""
    sizes = {path: len(bag) for path, bag in bags_of(player).items() if path[-1] in USUAL_BAGS}
    if len(sizes) < len(USUAL_BAGS):
        return
    is_unmodded = list(sizes.values()).count(_USUAL_BAG_SIZE) == len(USUAL_BAGS) - 1
    for path, size in sizes.items():
        problem = f"it has {size} slots, not {_USUAL_BAG_SIZE}"
        if size < _USUAL_BAG_SIZE and is_unmodded:
            yield Finding("fault", format_path(path), f"{problem}; {READS_PAST_BAG}", _PAD_BAG)
        elif size < _USUAL_BAG_SIZE:
            problem += f"; without a mod that makes it so small it is read past its end, {MAY_CRASH}"
            yield Finding("note", format_path(path), problem, _PAD_BAG)


def _bar_shape(bar: list[Value]) -> Iterator[Finding]:
    sizes = [len(group) if isinstance(group, list) else 0 for group in bar]
    if len(set(sizes)) > 1:
        problem = f"its groups differ in their number of slots; {HIDES}, or drops the extra ones"
        yield Finding("fault", _BAR, problem, _PAD_BAR)
    elif len(sizes) < _USUAL_GROUPS or sizes[0] < _USUAL_BAR_SIZE:
        problem = (
            f"it is smaller than {_USUAL_GROUPS} groups of {_USUAL_BAR_SIZE}; without a mod for that, {HIDES}"
        )
        yield Finding("note", _BAR, problem, _PAD_BAR)
    for place, slot in _bar_slots(bar):
        if not isinstance(slot, list) or len(slot) < 2:
            yield Finding("fault", place, f"a slot needs an entry for each hand; {HIDES}", _PAD_BAR)


def _chosen_group(bar: list[Value], group: Value) -> Iterator[Finding]:
    if isinstance(group, int) and not 0 <= group < len(bar):
        problem = f"the action bar has no group {group}, so the game fails on the character"
        yield Finding("fault", f"{_BAR}Group", problem, "set it to 0 with `sbtool set`")


def _dead_links(bar: list[Value], bags: dict[Value, list[Value]]) -> Iterator[Finding]:
    for place, slot in _bar_slots(bar):
        for link in slot if isinstance(slot, list) else ():
            name, index = dig(link, "type"), dig(link, "location")
            # A link to worn equipment has a name for its location.
            is_to_bag = isinstance(name, str) and name.endswith("Bag") and isinstance(index, int)
            if is_to_bag and not 0 <= index < len(bags.get(name, ())):
                problem = f"it links to slot {index}, which {name} lacks; only OpenStarbound clears that"
                yield Finding("note", place, problem)


def _bar_slots(bar: list[Value]) -> Iterator[tuple[str, Value]]:
    for number, group in enumerate(bar):
        for index, slot in enumerate(group if isinstance(group, list) else ()):
            yield f"{_BAR}[{number}][{index}]", slot
