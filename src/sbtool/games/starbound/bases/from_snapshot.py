"""Rolling an area of one world of a save folder back to a snapshot."""

from __future__ import annotations

from sbtool.core.errors import NotFoundError, RefusedError, UsageError
from sbtool.core.files.source import Source
from sbtool.documents.detect import identify, require_kind
from sbtool.games.starbound.bases.arrivals import blocked_arrivals
from sbtool.games.starbound.bases.draft import WorldDraft
from sbtool.games.starbound.bases.report import AreaReport
from sbtool.games.starbound.bases.rollback import are_one_world, roll_back
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.effects import is_ship_name
from sbtool.saves.entries import on_disk
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.folder.view import Item, Kind
from sbtool.saves.gaps import Gaps
from sbtool.saves.transaction import Transaction

_WHOLE = "without --rect, all of it is restored"


def restore_area(
    transaction: Transaction, gaps: Gaps, folder: SaveFolder, kind: Kind, name: str, rect: Rect
) -> tuple[AreaReport, list[str]]:
    """Roll `rect` back in the world `name`, or in the ship of the character `name`. Also gives warnings."""
    snapshot, stored = gaps.snapshot, gaps.stored
    path = _world_file(gaps, gaps.find(kind, name, folder), name)
    gaps.require_sound(path)
    present = Contents.of(folder)
    if not present.has_file(path):
        raise NotFoundError(f"{folder.path}: no longer has {path}", _WHOLE)
    with stored.open(path) as old, present.open(path) as new, WorldDraft(_world_in(new)) as draft:
        old.name = f"{path} in snapshot {snapshot.id}"
        then = _world_in(old)
        if then.is_beta or not are_one_world(then, draft.original):
            raise RefusedError(f"{draft.name}: is another world than in snapshot {snapshot.id}", _WHOLE)
        report = roll_back(then, draft, rect)
        try:
            draft.judge()
        except UsageError as refusal:
            raise UsageError(str(refusal), "take another snapshot, or a smaller --rect") from None
        draft.warnings += blocked_arrivals(draft)
        if draft.changes:
            with transaction.staging(on_disk(folder.path, path)) as destination:
                draft.write(destination)
    return report, draft.warnings


def _world_file(gaps: Gaps, item: Item, name: str) -> str:
    if item.kind == "world":
        return item.path
    ships = [
        path for path in filter(is_ship_name, item.paths) if gaps.stored.has_file(path) or gaps.over(path)
    ]
    if not ships:
        raise NotFoundError(f"{gaps.stored.folder.path}: the snapshot has no ship of {name}")
    # One in the backup folder has the longer path.
    return min(ships, key=len)


def _world_in(source: Source) -> World:
    return require_kind(identify(source), WorldDocument, "a Starbound world").world
