"""Telling a file that the game has made afresh from one that was played in.

The game generates a chunk anew that it cannot read, and starts a player or a level.dat over.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable

from sbtool.core.errors import FormatError
from sbtool.core.values import dig
from sbtool.core.wording import count_text, first_few, position_text
from sbtool.documents.base import Document
from sbtool.documents.resets import why_started_anew
from sbtool.games.minecraft.documents.region_file import RegionDocument
from sbtool.games.minecraft.formats.region import Region

# A long with this name. Searching for it is many times faster than parsing the chunk.
_INHABITED = b"\x04\x00\x0dInhabitedTime"
# Half an hour, which is more than a crash takes back.
_LIVED_IN_TICKS = 36_000
_MANY_RECIPES = 20
_CHUNKS_SHOWN = 3


def why_reset(earlier: Callable[[], Document], later: Document) -> str | None:
    """What `later` has lost that play cannot explain."""
    folder, name = os.path.split(later.name)
    if isinstance(later, RegionDocument):
        old = earlier() if os.path.basename(folder) == "region" else None
        return _regenerated(old.region, later.region) if isinstance(old, RegionDocument) else None
    if later.format != "nbt":
        return None
    if name == "level.dat":
        return why_started_anew(earlier(), later, "seed")
    if name.endswith(".dat") and later.brief().get("kind") == "player":
        # Dying takes all else, but never a recipe.
        was, now = _recipes(earlier()), _recipes(later)
        if was is not None and now is not None and 2 * now < was >= _MANY_RECIPES:
            return f"the player knows {now:,} of the {was:,} recipes that they knew"
    return None


def _regenerated(old: Region, new: Region) -> str | None:
    """Name the chunks in which players had spent time, and now have spent next to none."""
    places = []
    for slot in sorted(old.locations.keys() & new.locations.keys()):
        with contextlib.suppress(FormatError):
            if old.stored(slot).data != new.stored(slot).data:
                was = _inhabited(old, slot) or 0
                if was >= _LIVED_IN_TICKS and (now := _inhabited(new, slot)) is not None and 4 * now < was:
                    places.append(position_text(new.grid.position(slot)))
    if not places:
        return None
    chunks = count_text(len(places), "chunk")
    return f"{chunks} that players lived in generated anew ({first_few(places, _CHUNKS_SHOWN, '; ')})"


def _inhabited(region: Region, slot: int) -> int | None:
    _, found, rest = region.inflate(slot).partition(_INHABITED)
    return int.from_bytes(rest[:8], signed=True) if found else None


def _recipes(player: Document) -> int | None:
    recipes = dig(player.value_tree().root, "recipeBook", "recipes")
    return len(recipes) if isinstance(recipes, list) else None
