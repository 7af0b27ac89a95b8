"""Deleting regions, so that the game generates them anew."""

from __future__ import annotations

import contextlib
from collections import Counter

import numpy as np

from sbtool.core.errors import FormatError, NotFoundError, RefusedError
from sbtool.core.wording import count_text, position_text
from sbtool.games.starbound.bases import sectors
from sbtool.games.starbound.bases.census import EntityCensus
from sbtool.games.starbound.bases.contents import cut_wires_into
from sbtool.games.starbound.bases.draft import WorldDraft, records_in
from sbtool.games.starbound.bases.fringe import clear_fringe
from sbtool.games.starbound.bases.geometry import TileArea
from sbtool.games.starbound.bases.report import AreaReport
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE, Rect, regions_across
from sbtool.games.starbound.formats.world.entities import unique_id_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import world_facts
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import BUILT, DESTROYED, NO_DUNGEON
from sbtool.games.starbound.formats.world.uniques import encode_unique_index
from sbtool.games.starbound.rules.effects import is_ship_name
from sbtool.games.starbound.rules.tiles import STRUCTURE
from sbtool.games.starbound.rules.wires import Spot, spot_of

_MICRO_DUNGEON, _SPAWN_AREA = 65533, 65534
#: The dungeon ids of tiles that the generator makes again, or that were only dug out.
_RENEWABLE = (NO_DUNGEON, _SPAWN_AREA, _MICRO_DUNGEON, DESTROYED)


def reset(draft: WorldDraft, rect: Rect, force: bool) -> AreaReport:
    """Delete every region that `rect` touches. `force` accepts the loss of what does not come back."""
    world = draft.original
    if world_facts(world.metadata.record.content)["kind"] == "ship" or is_ship_name(draft.name):
        hint = "`sbtool world replace` clears an area, and `sbtool world copy` rolls one back"
        raise RefusedError(f"{draft.name}: is a ship, where a deleted region comes back as a void", hint)
    area = _whole_regions(TileArea.clipped(world, rect))
    regions = sorted(area.stored_regions(world))
    if not regions:
        raise NotFoundError(f"{draft.name}: no region is stored in {position_text(area.rect)}")
    losses = sum((_losses(world, region) for region in regions), Counter[str]())
    lost = " and ".join(count_text(count, noun) for noun, count in losses.items())
    if losses and not force:
        problem = f"the regions in {position_text(area.rect)} hold {lost}, which would not come back"
        raise RefusedError(f"{draft.name}: {problem}", "add --force to delete them all the same")
    if losses:
        draft.warnings.append(f"{lost} will not come back")
    report = AreaReport("reset", area.rect, regions_deleted=len(regions))
    spots = {spot for region in regions for spot in _delete(draft, region, report)}
    _drop_from_index(draft, set(regions), report.lost_ids)
    cut_wires_into(draft, area, EntityCensus.around(draft.world, area).wired, report)
    clear_fringe(draft, area, spots)
    draft.warnings.append(
        "objects next door that rest on the deleted regions may break, and a new micro-dungeon can land on "
        "things that stand on natural ground there"
    )
    return report


def _whole_regions(area: TileArea) -> TileArea:
    (x, y, width, height), (world_width, world_height) = area
    left, bottom = x - x % REGION_SIDE, y - y % REGION_SIDE
    turns, last = divmod(x + width - 1, world_width)
    right = turns * world_width + min(regions_across(last + 1) * REGION_SIDE, world_width)
    top = min(regions_across(y + height) * REGION_SIDE, world_height)
    return area._replace(rect=Rect(left, bottom, min(right - left, world_width), top - bottom))


def _losses(world: World, region: Region) -> Counter[str]:
    """What a region holds that the game does not make again."""
    try:
        sector, records = sectors.changeable(world, region), records_in(world, region)
    except FormatError:
        return Counter({"damaged region": 1})
    tiles = sector.tiles
    is_built = tiles["dungeon_id"] == BUILT
    is_placed = ~np.isin(tiles["dungeon_id"], _RENEWABLE) | (tiles["foreground_material"] == STRUCTURE)
    losses = Counter({"built tile": int(is_built.sum())})
    # A dungeon that nobody has been near waits in regions of level 0, where no generator has been.
    if sector.generation_level == 0:
        is_placed |= ~sectors.is_null(tiles) & (tiles["dungeon_id"] == NO_DUNGEON)
        losses["dungeon object"] = len(records) if world.region_pair(keys.TILES, region) else 0
    losses["dungeon tile"] = int((is_placed & ~is_built).sum())
    return losses


def _delete(draft: WorldDraft, region: Region, report: AreaReport) -> list[Spot]:
    """Delete a region, and give the places of the objects and plants that go with it."""
    spots: list[Spot] = []
    with contextlib.suppress(FormatError):
        for record in records_in(draft.original, region):
            report.remove(record)
            report.lost_ids.update(filter(None, [unique_id_of(record.content)]))
            spots += filter(None, [spot_of(record.content)])
    for kind in keys.REGION_VALUES:
        draft.put(keys.region_key(kind, region), None)
    return spots


def _drop_from_index(draft: WorldDraft, regions: set[Region], ids: set[str]) -> None:
    """Drop index entries by id, and by region too, since a damaged one's ids cannot be read."""
    for pair in draft.original.region_pairs(keys.UNIQUE_INDEX):
        with contextlib.suppress(FormatError):
            entries = draft.original.decode_unique_index(pair)
            kept = [entry for entry in entries if entry.region not in regions and entry.id not in ids]
            if len(kept) < len(entries):
                draft.put(pair.key, compress(encode_unique_index(kept)) if kept else None)
