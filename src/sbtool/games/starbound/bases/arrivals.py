"""The places where players appear in a world. The game puts a character back without looking for walls."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.values import dig
from sbtool.games.starbound.bases import sectors
from sbtool.games.starbound.bases.draft import WorldDraft
from sbtool.games.starbound.bases.geometry import place_of_tile
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.metadata import as_position, world_facts
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.effects import is_ship_name

#: The tiles of a character's body, from its position.
_BODY = ((0, -1), (0, 0), (0, 1))


def blocked_arrivals(draft: WorldDraft) -> Iterator[str]:
    """A warning for the spawn, and for each character saved in the world, that the draft may wall in."""
    world = draft.original
    spawn = world.metadata.spawn
    if spawn and not dig(world.metadata.record.content, "adjustPlayerStart") and _is_walled_in(draft, spawn):
        yield (
            "the spawn at {:.0f},{:.0f} may now be inside blocks; ".format(*spawn)
            + "`sbtool set FILE metadata.content.playerStart` moves it"
        )
    for file, place in _saved_places(world):
        if _is_walled_in(draft, place):
            yield "a character resumes at {:.0f},{:.0f}, which may now be inside blocks; ".format(*place) + (
                f"reviveWarp.target in {file} is that place"
            )


def _is_walled_in(draft: WorldDraft, place: list[float]) -> bool:
    for across, up in _BODY:
        region, index = place_of_tile(place[0] + across, place[1] + up, draft.original.size[0])
        if not keys.has_key(region) or keys.region_key(keys.TILES, region) not in draft.changes:
            continue
        if draft.world.region_pair(keys.TILES, region) is None:
            return True
        # A rollback may have replaced a damaged region.
        with contextlib.suppress(FormatError):
            was, now = (sectors.changeable(world, region).tiles for world in (draft.original, draft.world))
            if was["collision"][index] < sectors.FIRST_SOLID <= now["collision"][index]:
                return True
    return False


def _saved_places(world: World) -> Iterator[tuple[Path, list[float]]]:
    path = world.tree.source.path
    if path is None:
        return
    if is_ship_name(path.name):
        folder, name = path.absolute().parent.parent / "universe", f"ClientShipWorld:{path.stem}"
    else:
        folder, name = (
            path.parent,
            f"CelestialWorld:{world_facts(world.metadata.record.content)['coordinate']}",
        )
    for file in sorted(folder.glob("*.clientcontext")):
        with contextlib.suppress(SbtoolError, OSError), Source.open(file) as source:
            warp = dig(sbvj.read(source).content, "reviveWarp")
            if dig(warp, "world") == name and (place := as_position(dig(warp, "target"))):
                yield file, place
