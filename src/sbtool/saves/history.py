"""Which folder's history a change belongs to, and which snapshots hold any part of a folder.

A save can lie in another, as a world does in its server. Either may have snapshots.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from sbtool.core.files.canonical_paths import is_same_place, real_path
from sbtool.core.files.links import is_link
from sbtool.saves.entries import ROOT, child_of, is_name_of, path_inside, to_system
from sbtool.saves.folder.layout import layout_of
from sbtool.saves.folder.recognising import enclosing_folders
from sbtool.saves.folder.save_folder import SaveFolder, names_in
from sbtool.saves.no_game import NO_GAME
from sbtool.saves.store.snapshots import Snapshot, Vantage
from sbtool.saves.store.store import Store


def home_of(store: Store, path: Path, game: str | None = None) -> SaveFolder:
    """The folder that a change of `path` is filed under: the nearest around it that has been backed up.

    Failing that, it is the save that `path` is or lies in, and for loose files the folder `path` itself.
    """
    choices = [choice for choice in enclosing_folders(path) if game in (None, choice[0].game)]
    for folder, _ in choices:
        if not all(snapshot.is_for_undo for snapshot in store.history(folder.path)):
            return folder
    for folder, inside in choices:
        if inside == ROOT or not layout_of(folder).is_collection(folder.path):
            return folder
    return SaveFolder(real_path(path), game or NO_GAME)


class History:
    """The snapshots of a folder, and those of the folders around it and inside it, as seen from it."""

    def __init__(self, store: Store, folder: Path, typed: Path | None = None) -> None:
        """`typed` is the folder as the user named it, maybe through a link in another save folder."""
        self._store = store
        self._folder = folder
        self._by_name: defaultdict[str, list[Snapshot]] = defaultdict(list)
        for snapshot in store.snapshots:
            self._by_name[snapshot.folder].append(snapshot)
        starts = [folder, *([Path(os.path.abspath(typed))] if typed and real_path(typed) == folder else [])]
        self._around = {
            real_path(place): path_inside(place, start) for start in starts for place in start.parents
        }
        links = (path for name in names_in(folder) if is_link(path := folder / name) and os.path.isdir(path))
        self._tops = {folder: ROOT} | {real_path(link): path_inside(folder, link) for link in links}
        self._vantages = {name: found for name in self._by_name if (found := self._vantage(name))}
        seen = (
            snapshot.seen_from(folder, self._vantages[snapshot.folder])
            for snapshot in store.snapshots
            if snapshot.folder in self._vantages
        )
        #: The oldest first, with their paths as this folder has them.
        self.snapshots = [snapshot for snapshot in seen if snapshot is not None]

    def as_stored(self) -> list[Snapshot]:
        """The same snapshots, each with its own folder and paths."""
        return [self._store.as_stored(snapshot) for snapshot in self.snapshots]

    def of_profile_in_use(self) -> Iterator[Snapshot]:
        """The snapshots of the profile in use, the newest first."""
        return (snapshot for snapshot in reversed(self.snapshots) if not self.other_profile(snapshot))

    def latest(self) -> Snapshot | None:
        """The newest backup that holds all of the folder."""
        for snapshot in self.of_profile_in_use():
            if not (snapshot.is_for_undo or snapshot.scope) and self.holds_folder(snapshot):
                return snapshot
        return None

    def holds_folder(self, snapshot: Snapshot) -> bool:
        """Whether a snapshot has this folder: one of a folder around it may be from before it was there."""
        return snapshot.vantage.above == ROOT or ROOT in self._store.entries(snapshot)

    def other_profile(self, snapshot: Snapshot) -> tuple[str, str] | None:
        """The profile that it is of, and the one in use, if this or a folder around it was swapped since."""
        own = self._store.as_stored(snapshot)
        return self._swap_since(lambda each: each.sequence >= own.sequence, own.folder)

    def was_in_use(self, time_ns: int) -> bool:
        """Whether the profile that is in use now was in use at that time."""
        return not self._swap_since(lambda each: self._store.time_ns(each) >= time_ns)

    def _swap_since(self, is_later: Callable[[Snapshot], bool], also: str = "") -> tuple[str, str] | None:
        for name, vantage in self._vantages.items():
            if name == also or vantage.below == ROOT:
                now = self._store.profile_of(self._folder if vantage == Vantage() else Path(to_system(name)))
                # A swap starts with a snapshot, so the next one still bears the profile of that time.
                if (
                    then := next((each.profile for each in self._by_name[name] if is_later(each)), now)
                ) != now:
                    return then, now
        return None

    def _vantage(self, name: str) -> Vantage | None:
        other = Path(to_system(name))
        if is_name_of(self._folder, name):
            return Vantage()
        if not other.is_absolute():
            return None
        for place, inside in self._around.items():
            if is_same_place(place, other):
                return Vantage(above=inside)
        for top, inside in self._tops.items():
            for place in (other, *other.parents):
                if is_same_place(place, top):
                    return Vantage(
                        below=inside if place == other else child_of(inside, path_inside(place, other))
                    )
        return None
