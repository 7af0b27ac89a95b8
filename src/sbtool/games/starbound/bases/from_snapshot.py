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
from sbtool.saves.folder.view import Kind
from sbtool.saves.opening import folder_of
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.transaction import Transaction

_WHOLE = "without --rect, all of it is restored"


def restore_area(
    transaction: Transaction, snapshot: Snapshot, folder: SaveFolder, kind: Kind, name: str, rect: Rect
) -> tuple[AreaReport, list[str]]:
    """Roll `rect` back in the world `name`, or in the ship of the character `name`. Also gives warnings."""
    store = transaction.store
    stored = Contents(folder_of(snapshot), store.entries(snapshot), store.objects.open)
    path = _world_file(stored, kind, name)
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
        if path in snapshot.unstable:
            draft.warnings.append(f"{path}: was changing when snapshot {snapshot.id} was taken")
        if draft.changes:
            with transaction.staging(on_disk(folder.path, path)) as destination:
                draft.write(destination)
    return report, draft.warnings


def _world_file(stored: Contents, kind: Kind, name: str) -> str:
    item = stored.find(kind, name)
    if kind == "world":
        return item.path
    ships = [path for path in item.paths if is_ship_name(path) and stored.has_file(path)]
    if not ships:
        raise NotFoundError(f"{stored.folder.path}: the snapshot has no ship of {name}")
    # One in the backup folder has the longer path.
    return min(ships, key=len)


def _world_in(source: Source) -> World:
    return require_kind(identify(source), WorldDocument, "a Starbound world").world
