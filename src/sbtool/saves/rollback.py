"""Telling what the restore of a whole server takes back besides its worlds, such as bans and settings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sbtool.core.shell import command_line
from sbtool.core.wording import count_text
from sbtool.saves.commit.change import Changed
from sbtool.saves.entries import is_within
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.layout import layout_of
from sbtool.saves.folder.save_folder import SaveFolder, is_vacant
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store

_VERBS = {"removed": "removes", "replaced": "replaces", "added": "brings back"}
#: A folder with more changed files than these is named in their place.
_FILES_SHOWN = 3


class Rollback(NamedTuple):
    #: The paths of the worlds, in the snapshot or in the folder before the restore.
    worlds: set[str]
    #: The command that restores only those of the snapshot.
    worlds_alone: list[str]

    @classmethod
    def of(cls, store: Store, snapshot: Snapshot, folder: SaveFolder) -> Rollback | None:
        """Look at a folder before it is restored. None if it is no server's, or has nothing to lose."""
        layout, stored = layout_of(folder), Contents(folder, store.entries(snapshot), store.objects.open)
        if not (options := layout.worlds_alone(stored)) or is_vacant(folder.path):
            return None
        present = Contents.of(folder)
        place = [] if "--dir" in options else ["--dir", str(folder.path)]
        command = store.command("save", "restore", snapshot.id, *place, *options)
        return cls(layout.played_parts(stored)[0] | layout.played_parts(present)[0], command)

    def warnings(self, changed: Changed) -> list[str]:
        found = [
            f"outside the worlds, the restore {verb} {', '.join(names)}"
            for group, verb in _VERBS.items()
            if (
                names := [*_named(path for path in changed.groups[group] if not is_within(path, self.worlds))]
            )
        ]
        how = "undo this and run" if changed.undo else "run"
        return found and [*found, f"to restore the worlds alone, {how}: {command_line(self.worlds_alone)}"]


def _named(paths: Iterable[str]) -> Iterator[str]:
    by_top = defaultdict(list)
    for path in paths:
        by_top[path.partition("/")[0]].append(path)
    for top, inside in sorted(by_top.items()):
        yield from [f"{count_text(len(inside), 'file')} in {top}"] if len(inside) > _FILES_SHOWN else inside
