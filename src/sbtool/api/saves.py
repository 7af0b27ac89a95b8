"""The library's functions for save folders: those of `sbtool save`, and `sbtool undo`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Unpack

from sbtool.api.calling import Options, rows, run, to_output
from sbtool.core.files.source import PathName
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.ops.saves import characters, profiles, restoring, snapshots, undoing


def backup(
    folder: PathName | None = None,
    *,
    message: str = "",
    reread: bool = False,
    moved_from: PathName | None = None,
    **options: Unpack[Options],
) -> Result:
    """Take a snapshot of a save folder, by default of the only one on this machine."""
    return run(options, snapshots.backup, _path(folder), message, reread, _path(moved_from))


def history(folder: PathName | None = None, **options: Unpack[Options]) -> Iterator[dict[str, Any]]:
    """The snapshots of a folder, or of the whole store, the newest first."""
    return rows(options, snapshots.history, _path(folder))


def list_saves(folder: PathName | None = None, **options: Unpack[Options]) -> Iterator[dict[str, Any]]:
    """A save folder, or each on this machine, followed by its characters, worlds and blueprints."""
    return rows(options, snapshots.list_saves, _path(folder))


def verify(*ids: str, folder: PathName | None = None, **options: Unpack[Options]) -> Result:
    """Hash all that these snapshots hold; without ids, those of `folder` or of the whole store."""
    return run(options, snapshots.verify, ids, _path(folder))


def prune(
    folder: PathName | None = None,
    *,
    keep_last: int = 0,
    keep_daily: int = 0,
    keep_weekly: int = 0,
    keep_monthly: int = 0,
    keep_undo: int | None = None,
    drop: Sequence[str] = (),
    drop_profiles: Sequence[str] = (),
    **options: Unpack[Options],
) -> Result:
    """Remove old snapshots of a save folder, and free their space. `keep_undo` is in days."""
    keep = keep_last, keep_daily, keep_weekly, keep_monthly, keep_undo
    return run(options, snapshots.prune, _path(folder), *keep, _names(drop), _names(drop_profiles))


def restore(
    snapshot: str = "latest",
    folder: PathName | None = None,
    *,
    characters: Sequence[str] = (),
    worlds: Sequence[str] = (),
    to: PathName | None = None,
    force: bool = False,
    skip_damaged: bool = False,
    box: Sequence[int] | Sequence[Sequence[int]] = (),
    dimension: str | None = None,
    rect: Sequence[int] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Make a save folder, or a part of it, what it was in a snapshot."""
    from sbtool.games.minecraft.blocks.selection import boxes_of
    from sbtool.games.starbound.formats.world.area import Rect

    whole = _path(folder), _names(characters), _names(worlds), _path(to), force, skip_damaged
    area = boxes_of(box), dimension, None if rect is None else Rect.of(rect)
    return run(options, restoring.restore, snapshot, *whole, *area)


def undo(change: Result | PathName, *, discard_changes: bool = False, **options: Unpack[Options]) -> Result:
    """Take back a change: all those of a result, that of a snapshot's id, or the newest of a file."""
    targets, store = undoing.target_of(change) if isinstance(change, Result) else ([os.fspath(change)], None)
    options["store"] = options.get("store") or store

    def undo_each(ctx: Context) -> Result:
        result = undoing.undo(ctx, targets[0], discard_changes)
        for target in targets[1:]:
            result.add(undoing.undo(ctx, target, discard_changes))
        return result

    return run(options, undo_each)


def swap(
    profile: str,
    folder: PathName | None = None,
    *,
    new: bool = False,
    empty: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Put a folder's saves away under their profile, and bring in another."""
    return run(options, profiles.swap, profile, _path(folder), new, empty)


def list_profiles(folder: PathName | None = None, **options: Unpack[Options]) -> Iterator[dict[str, Any]]:
    """The profiles of a save folder, with the newest snapshot of each."""
    return rows(options, profiles.list_profiles, _path(folder))


def clone(character: str, name: str, folder: PathName | None = None, **options: Unpack[Options]) -> Result:
    """Copy a Starbound character, with its ship, as a new one."""
    return run(options, characters.clone, character, name, _path(folder))


def swap_ships(first: str, second: str, folder: PathName | None = None, **options: Unpack[Options]) -> Result:
    """Exchange the ships of two Starbound characters."""
    return run(options, characters.swap_ships, (first, second), _path(folder))


def export(
    character: str,
    folder: PathName | None = None,
    *,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Pack a Starbound character and its ship into a zip file."""
    return run(options, characters.export, character, _path(folder), to_output(output, force))


def import_(
    file: PathName,
    folder: PathName | None = None,
    *,
    name: str | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Add a Starbound character from a zip file."""
    return run(options, characters.import_, os.fspath(file), _path(folder), name, force)


def _path(name: PathName | None) -> Path | None:
    return None if name is None else Path(name)


def _names(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
