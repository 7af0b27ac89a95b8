"""Giving finished temporary files their names, all of them or none."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.files import retry
from sbtool.core.files.long_paths import any_length
from sbtool.core.files.own_names import BACKUP_SUFFIX
from sbtool.core.files.syncing import sync_folder
from sbtool.core.interrupts import interrupts_held


class Renaming(NamedTuple):
    target: Path
    #: The finished file, or None if the target is to go.
    new: Path | None
    #: A finished copy of the target, which becomes its backup.
    copy: Path | None


def rename_together(renamings: Sequence[Renaming]) -> list[Path | None]:
    """Rename all or none, and give the backups. Each existing target but the last new one needs a `copy`.

    The rename of that file decides: a failure before it puts all back, and only after it do targets go.
    """
    backups = _backup_names(renamings)
    replacing = [(new, target) for target, new, _ in renamings if new]
    with interrupts_held():
        try:
            for renaming, backup in zip(renamings, backups, strict=True):
                if renaming.copy and backup:
                    retry.replace(renaming.copy, backup)
            for folder in {backup.parent for backup in backups if backup}:
                sync_folder(folder)
            for new, target in replacing:
                retry.replace(new, target)
        except BaseException:
            if replacing[-1][0].exists():
                _roll_back(renamings, backups)
            raise
        for renaming in renamings:
            if renaming.new is None:
                # Nothing leads to it any more, so it does no harm if it stays.
                retry.discard(renaming.target)
    return backups


def _roll_back(renamings: Sequence[Renaming], backups: Sequence[Path | None]) -> None:
    for (target, new, _), backup in zip(renamings, backups, strict=True):
        # If this fails too, the backup stays.
        with contextlib.suppress(OSError):
            was_renamed = new is not None and not new.exists()
            if was_renamed and backup:
                retry.replace(backup, target)
            elif was_renamed:
                retry.remove(target)
            elif backup:
                retry.remove(backup)


def _backup_names(renamings: Sequence[Renaming]) -> list[Path | None]:
    """Names that no game loads, rotates or deletes. Those of one write have the same time."""
    stamp = now = time.strftime("%Y%m%d-%H%M%S")
    attempt = 1
    while True:
        names = [
            copy and path.with_name(f"{path.name}.{stamp}{BACKUP_SUFFIX}") for path, _, copy in renamings
        ]
        if not any(os.path.lexists(any_length(name)) for name in names if name):
            return names
        attempt += 1
        stamp = f"{now}_{attempt:02}"
