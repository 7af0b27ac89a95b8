"""The rows of `mods list`."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.values import Value
from sbtool.games.starbound.formats.assets.sources import AssetSource
from sbtool.games.starbound.mods.loading.mod_set import ModSet
from sbtool.games.starbound.mods.loading.source_checks import metadata_problems

Row = dict[str, Value]


class Listing(NamedTuple):
    #: The loaded sources in their order, and then those that are not loaded.
    rows: list[Row]
    #: Why each unreadable source is so.
    causes: list[str]


def list_mods(mods: ModSet) -> Listing:
    unreadable = list(mods.unopened)
    for source in (*mods.order.loaded, *(source for source, _ in mods.order.shadowed)):
        problems = (one for one in metadata_problems(source, mods.engine) if one.effect == "stops")
        if first := next(problems, None):
            cause = f"{source.path}: its metadata keeps the game from starting: {first.problem}"
            unreadable.append((source, cause))
    broken = {source.path for source, _ in unreadable}
    loaded = [source for source in mods.order.loaded if source.path not in broken]
    shadowed = [(source, winner) for source, winner in mods.order.shadowed if source.path not in broken]
    rows = [
        *(_row(source, "loaded", order) for order, source in enumerate(loaded, 1)),
        *(_row(source, "shadowed") | {"shadowed_by": str(winner.path)} for source, winner in shadowed),
        *(_row(source, "unreadable") for source, _ in unreadable),
    ]
    return Listing(rows, [cause for _, cause in unreadable])


def _row(source: AssetSource, status: str, order: int | None = None) -> Row:
    return {
        "order": order,
        "name": source.label,
        "title": source.title,
        "version": source.metadata.get("version"),
        "priority": source.priority,
        "status": status,
        "shadowed_by": None,
        "workshop_id": source.workshop_id,
        "requires": source.listed("requires"),
        "path": str(source.path),
    }
