"""Repairing a Minecraft region: what the salvage finds, filled in from backups, in a new file."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.source import Source
from sbtool.documents.detect import identify, wrong_kind
from sbtool.documents.repair_report import RECOVERED, LostRange, Outcome, Part, Repaired, RepairJob, Report
from sbtool.games.minecraft.formats.region import SLOTS, SUFFIXES, Region
from sbtool.games.minecraft.formats.region_salvage import Found, RegionSalvage
from sbtool.games.minecraft.formats.region_write import Change, NoChunk, write_region

_UNCERTAIN = Outcome("uncertain", "found by a scan, and may be an older copy")
_LOST = Outcome("lost", "no whole copy survives; the game will generate it anew")


def is_region(source: Source) -> bool:
    """By its header or its name, or failing both, by the chunks in it."""
    region = Region(source)
    if region.is_plausible() or source.suffix in SUFFIXES or region.grid.origin:
        return True
    return RegionSalvage(region).has_chunks


def repair_region(job: RepairJob) -> Repaired | None:
    source, destination, backups, donor, _ = job
    if not is_region(source):
        return None
    if donor:
        raise UsageError("--donor is not for regions; a backup is named with --from")
    salvage = RegionSalvage(Region(source))
    grid = salvage.grid
    report = Report("region", "chunk", lambda slot: Part("chunk", grid.position(int.from_bytes(slot))))
    spares = [_open_backup(salvage, backup) for backup in backups]
    if not (salvage.has_chunks or spares) and (salvage.damaged_slots or salvage.lost_header):
        raise FormatError(source.name, None, "nothing in it can be rescued", "restore it from a backup")
    if salvage.may_hide_losses and not spares:
        report.lost_ranges.append(LostRange(None, None, "in the region, since its header is lost as well"))

    def changes() -> Iterator[Change]:
        for slot in range(SLOTS):
            found, outcome = _choose(slot, salvage, spares)
            if outcome:
                report.add(slot.to_bytes(2), outcome)
            yield slot, found.stored if found else NoChunk(0 if outcome else salvage.timestamp(slot))

    return write_region(destination, changes()), report


def _open_backup(salvage: RegionSalvage, source: Source) -> RegionSalvage:
    if not is_region(source):
        raise wrong_kind(identify(source), "a Minecraft region")
    backup = RegionSalvage(Region(source))
    for ours, theirs in ((salvage.grid.origin, backup.grid.origin), (salvage.content, backup.content)):
        if ours and theirs and ours != theirs:
            problem = f"is not a backup of {salvage.name}: it is of another place, or from another folder"
            raise FormatError(source.name, None, problem)
    return backup


def _choose(
    slot: int, salvage: RegionSalvage, spares: list[RegionSalvage]
) -> tuple[Found | None, Outcome | None]:
    own = salvage.chunks.get(slot)
    if own and own.is_certain:
        return own, RECOVERED
    if not (own or slot in salvage.damaged_slots or salvage.lost_header):
        return None, None
    for backup in spares:
        spare = backup.chunks.get(slot)
        if spare and spare.is_certain and (own is None or spare.last_update >= own.last_update):
            return spare, Outcome("from_backup", backup.name)
    if own:
        return own, _UNCERTAIN
    return None, _LOST if slot in salvage.damaged_slots else None
