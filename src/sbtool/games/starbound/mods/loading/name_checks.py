"""Names and ids that are defined twice, and recipes that name no item."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence

from sbtool.core.errors import SbtoolError
from sbtool.games.starbound.formats.assets.stack import AssetStack
from sbtool.games.starbound.mods.loading.kinds import (
    DOUBTFUL,
    IMPLIED_ITEMS,
    INGREDIENT,
    KINDS,
    OBJECT_ITEM,
    RECIPE_ITEM,
    DefinedName,
)
from sbtool.games.starbound.mods.loading.problems import Effect, ModProblem

_CASELESS = ("species", "effectsource")


def without_idle_recipes(definitions: list[DefinedName]) -> list[DefinedName]:
    """Drop the blueprints of recipes whose output does not exist, since those bring none."""
    items = {one.name for one in definitions if one.kind == "item" or one.kind in IMPLIED_ITEMS}
    return [
        one for one in definitions if one.kind != RECIPE_ITEM or one.name.removesuffix("-recipe") in items
    ]


def duplicates(definitions: Sequence[DefinedName], stack: AssetStack) -> Iterator[ModProblem]:
    groups: dict[tuple[str, str | int], list[DefinedName]] = {}
    for one in definitions:
        kind = "item" if one.kind == OBJECT_ITEM else one.kind
        if kind in KINDS and KINDS[kind].twice:
            groups.setdefault((kind, one.name.lower() if kind in _CASELESS else one.name), []).append(one)
            if one.id is not None:
                groups.setdefault((kind, one.id), []).append(one)
    for (kind, key), group in groups.items():
        # Two objects of one name are reported as objects.
        if len(group) > 1 and any(one.kind != OBJECT_ITEM for one in group):
            yield _duplicate(kind, key, group, stack)


def unknown_ingredients(definitions: Sequence[DefinedName], stack: AssetStack) -> Iterator[ModProblem]:
    items = {one.name for one in definitions if one.kind in ("item", DOUBTFUL, *IMPLIED_ITEMS)}
    for one in definitions:
        if one.kind == INGREDIENT and one.name not in items:
            problem = f"the recipe names {one.name}, which is no item, so its crafting window crashes"
            advice = "install the mod that has the item, or remove the recipe"
            line = line_of(re.escape(f'"{one.name}"'), one, stack)
            yield ModProblem("unknown-name", "crashes", one.asset, [one.mod], problem, advice, line)


def _duplicate(kind: str, key: str | int, group: list[DefinedName], stack: AssetStack) -> ModProblem:
    places = [f"{'the object ' if one.kind == OBJECT_ITEM else ''}{one.asset} ({one.mod})" for one in group]
    times = "twice" if len(group) == 2 else f"{len(group)} times"
    mods = list(dict.fromkeys(one.mod for one in group))
    last = group[-1]
    if isinstance(key, int):
        what, pattern = f"{kind} id {key}", f'"{KINDS[kind].id_key}"'
    else:
        what, pattern = f"{kind} {key}", re.escape(f'"{last.name}"')
    problem = f"the {what} is defined {times}: by {' and by '.join(places)}"
    advice = (
        f"keep only one of {', '.join(mods)}" if mods[1:] else "remove one of the files, or update the mod"
    )
    effect: Effect = KINDS[kind].id_twice if isinstance(key, int) else KINDS[kind].twice or "none"
    return ModProblem("duplicate", effect, last.asset, mods, problem, advice, line_of(pattern, last, stack))


def line_of(pattern: str, definition: DefinedName, stack: AssetStack) -> int | None:
    """The line on which a name is defined; None if a patch put it there."""
    file = stack.files[definition.asset.lower()]
    with contextlib.suppress(SbtoolError, OSError):
        text = file.read().decode(errors="replace")
        if file.mod == definition.mod and (match := re.search(pattern, text)):
            return text.count("\n", 0, match.start()) + 1
    return None
