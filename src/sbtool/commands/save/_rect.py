"""`save restore --rect`: rolling back an area of a Starbound world or ship."""

from __future__ import annotations

from pathlib import Path

from sbtool.commands.save._shared import print_json, report_change
from sbtool.core.errors import UsageError
from sbtool.core.wording import position_text
from sbtool.games.starbound.bases.from_snapshot import restore_area
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.output import streams
from sbtool.saves.folder.view import Kind
from sbtool.saves.opening import lock_store
from sbtool.saves.restore import choose_snapshot, own_folder
from sbtool.saves.store.store import Store


def restore_rect(
    store: Store, wanted: str, directory: Path | None, kind: Kind, name: str, rect: Rect, as_json: bool
) -> None:
    with lock_store(store):
        snapshot = choose_snapshot(store, wanted, directory)
        folder = own_folder(store, snapshot, directory)
    if folder.game != "starbound":
        raise UsageError(f"{folder.path}: holds {folder.game_title} saves, and --rect is for Starbound")
    with lock_store(store, folder):
        changed, report, warnings = restore_area(store, snapshot, folder, kind, name, rect)
    if as_json:
        area = {**report.to_json(), "warnings": warnings}
        print_json(store, {"id": snapshot.id, "folder": str(folder.path), "area": area, **changed.to_json()})
    else:
        for line in report.lines(store.dry_run):
            streams.say(line)
        place = name if kind == "world" else f"the ship of {name}"
        what = f"{position_text(rect)} of {place} from snapshot {snapshot.id}"
        report_change(store, changed, f"Restored {what}", f"Would restore {what}")
    for warning in warnings:
        streams.warn(warning)
