"""Telling a file that the game has made afresh from one that was played in.

The game replaces a ship, a planet or a universe that it cannot load, and the result is well-formed.
"""

from __future__ import annotations

from collections.abc import Callable

from sbtool.core.values import Value, dig
from sbtool.core.wording import count_text
from sbtool.documents.base import Document
from sbtool.documents.resets import why_started_anew
from sbtool.games.starbound.documents.record import RecordDocument
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_bytes import spans_of
from sbtool.games.starbound.formats.world.tile_layouts import BUILT, DESTROYED, NO_DUNGEON

_LASTING = (".world", ".shipworld")
_GENERIC_ITEM = b"perfectlygenericitem"
# Real characters pick up one or two in years of play with mods.
_MANY_ITEMS = 5


def why_reset(earlier: Callable[[], Document], later: Document) -> str | None:
    """What `later` has lost that play cannot explain. Missions and temporary worlds are remade in play."""
    if isinstance(later, WorldDocument) and later.name.lower().endswith(_LASTING):
        old = earlier()
        return _of_world(old.world, later.world) if isinstance(old, WorldDocument) else None
    if isinstance(later, RecordDocument) and later.record.id in (PLAYER_ID, "UniverseSettings"):
        old = earlier()
        levels = (document.brief().get("ship_level") for document in (old, later))
        return why_started_anew(old, later, "uuid") or _fallen_level(*levels) or _lost_items(old, later)
    return None


def _of_world(old: World, new: World) -> str | None:
    if old.is_beta:
        return None if new.is_beta else "it was from a beta, which Starbound 1.0 and later cannot read"
    if new.is_beta:
        return None
    contents = old.metadata.record.content, new.metadata.record.content
    if problem := _fallen_level(*(dig(content, "worldProperties", "ship.level") for content in contents)):
        return problem
    if problem := _lost_ground(old, new):
        return problem
    was, now = (dig(content, "worldTemplate", "seed") for content in contents)
    return "it has a new seed" if None not in (was, now) and was != now else None


def _fallen_level(was: Value, now: Value) -> str | None:
    if isinstance(was, int | float) and isinstance(now, int | float) and now < was:
        return f"the ship's level fell from {was:g} to {now:g}"
    return None


def _lost_items(old: Document, new: Document) -> str | None:
    was, now = (each.source.read_all().count(_GENERIC_ITEM) if each.source else 0 for each in (old, new))
    if now - was >= _MANY_ITEMS:
        return f"{now - was:,} items became Perfectly Generic Items, as when a mod is missing"
    return None


def _lost_ground(old: World, new: World) -> str | None:
    """The game never drops a region, and a tile stays marked once a player has placed or dug it."""
    regions = missing = lost = 0
    for pair in old.region_pairs(keys.TILES):
        later = new.tree.get(pair.key)
        regions, missing = regions + 1, missing + (later is None)
        if (later is None or later.value != pair.value) and (
            worked := _tiles_with(old, pair, BUILT, DESTROYED)
        ):
            lost += len(worked & _tiles_with(new, later, NO_DUNGEON) if later else worked)
    # A mod that lifts the protection of an area unmarks its tiles, so a few prove nothing.
    if lost and (missing or 2 * lost > _count_worked(old)):
        return f"it has lost {count_text(lost, 'tile')} that players built or dug"
    return f"it has lost {missing:,} of its {regions:,} regions" if 4 * missing > regions else None


def _count_worked(world: World) -> int:
    return sum(len(_tiles_with(world, pair, BUILT, DESTROYED)) for pair in world.region_pairs(keys.TILES))


def _tiles_with(world: World, pair: Pair, *dungeon_ids: int) -> set[int]:
    """The tiles of a region that have one of these ids, whose first byte is always 255."""
    tiles = world.tile_bytes(pair)
    if "dungeon_id" not in spans_of(tiles.layout)[0]:
        return set()
    high, low = tiles.column("dungeon_id"), tiles.column("dungeon_id", 1)
    wanted = [dungeon_id & 0xFF for dungeon_id in dungeon_ids if dungeon_id & 0xFF in low]
    return {
        index for index, byte in enumerate(low if wanted else b"") if byte in wanted and high[index] == 0xFF
    }
