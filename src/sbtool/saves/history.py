"""Which folder's history a change belongs to, and which snapshots hold any part of a folder.

A save can lie in another, as a world does in its server. Either may have snapshots.
"""

from __future__ import annotations

import os
import posixpath
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from sbtool.core.files.canonical_paths import is_same_place, real_path
from sbtool.saves.entries import ROOT, is_name_of, path_inside, to_system
from sbtool.saves.folder.layout import layout_of
from sbtool.saves.folder.recognising import enclosing_folders
from sbtool.saves.folder.save_folder import SaveFolder, linked_folders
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


def earlier_home(folder: SaveFolder) -> SaveFolder | None:
    """The folder inside `folder` under which earlier releases filed the snapshots that were asked of it."""
    inner = layout_of(folder).earlier_folder(folder.path)
    return folder._replace(path=real_path(inner)) if inner else None


def home_of_backups(store: Store, folder: SaveFolder) -> SaveFolder:
    """The folder itself, or its earlier home while only that has backups."""

    def has_backups(each: SaveFolder) -> bool:
        return not all(snapshot.is_for_undo for snapshot in store.history(each.path))

    earlier = earlier_home(folder)
    return earlier if earlier and has_backups(earlier) and not has_backups(folder) else folder


def home_of_profiles(store: Store, folder: SaveFolder) -> SaveFolder:
    """The folder itself, or its earlier home if only that has profiles."""
    earlier = earlier_home(folder)
    if earlier and store.profile_file(earlier.path).exists() and not store.profile_file(folder.path).exists():
        return earlier
    return folder


def place_for(store: Store, snapshot: Snapshot, folder: SaveFolder) -> SaveFolder:
    """Where a snapshot of another folder belongs in `folder`: in its earlier home, if it is of such a one."""
    inner = layout_of(folder).earlier_folder(folder.path)
    if inner is None or inner.name in store.entries(snapshot):
        return folder
    is_of_other_files = snapshot.scope and Path(to_system(snapshot.folder)).name != inner.name
    return folder if is_of_other_files else folder._replace(path=real_path(inner))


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
        self._tops = {folder: ROOT} | linked_folders(folder)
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
        """The newest backup that holds all of the folder, or of its earlier home."""
        for snapshot in self.of_profile_in_use():
            own = self._store.as_stored(snapshot)
            is_whole = not snapshot.scope or (own.folder in self._earlier_names and not own.scope)
            if is_whole and not snapshot.is_for_undo and self.holds_folder(snapshot):
                return snapshot
        return None

    def holds_folder(self, snapshot: Snapshot) -> bool:
        """Whether a snapshot has this folder: one of a folder around it may be from before it was there."""
        return snapshot.vantage.above == ROOT or ROOT in self._store.entries(snapshot)

    def other_profile(self, snapshot: Snapshot) -> tuple[str, str] | None:
        """The profile that it is of, and the one in use, if this or a folder around it was swapped since."""
        own = self._store.as_stored(snapshot)
        return self._swap_since(self._store.time_ns(own), own)

    def swapped_inside(self, snapshot: Snapshot) -> dict[str, tuple[str, str]]:
        """Like `other_profile`, for each folder inside this one that has profiles of its own, by its path."""
        own = self._store.as_stored(snapshot)
        inside = ((name, vantage.below) for name, vantage in self._vantages.items() if vantage.below != ROOT)
        swaps = ((path, self._swap_of(name, self._store.time_ns(own), own)) for name, path in inside)
        return {path: swap for path, swap in swaps if swap}

    def was_in_use(self, time_ns: int) -> bool:
        """Whether the profile that is in use now was in use at that time."""
        return not self._swap_since(time_ns)

    @cached_property
    def _earlier_names(self) -> set[str]:
        """The names of the folder's earlier home, whose profiles are also those of the folder."""
        inside = [name for name, vantage in self._vantages.items() if vantage.below != ROOT]
        games = {self._by_name[name][0].game for name in inside}
        homes = [home for game in games if (home := earlier_home(SaveFolder(self._folder, game)))]
        return {name for name in inside for home in homes if is_name_of(home.path, name)}

    def _swap_since(self, time_ns: int, own: Snapshot | None = None) -> tuple[str, str] | None:
        also = own.folder if own else ""
        names = (
            name
            for name, vantage in self._vantages.items()
            if name == also or vantage.below == ROOT or name in self._earlier_names
        )
        return next(filter(None, (self._swap_of(name, time_ns, own) for name in names)), None)

    def _swap_of(self, name: str, time_ns: int, own: Snapshot | None) -> tuple[str, str] | None:
        """The profiles of a folder at a time, which may be that of the snapshot `own`, and now."""
        store, is_own = self._store, self._vantages[name] == Vantage()
        now, swaps = store.profile_note(self._folder if is_own else Path(to_system(name)))

        def is_later(each: Snapshot) -> bool:
            return each.sequence >= own.sequence if own else store.time_ns(each) >= time_ns

        # A swap starts with a snapshot, so the next one bears the profile of that time, unless it was pruned.
        later = next(filter(is_later, self._by_name[name]), None)
        pruned = (left for at, left in swaps if time_ns <= at and not (later and store.time_ns(later) <= at))
        then = next(pruned, later.profile if later else now)
        return None if then == now else (then, now)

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
                    return Vantage(below=posixpath.normpath(f"{inside}/{path_inside(place, other)}"))
        for target, link in linked_folders(other).items():
            if self._folder.is_relative_to(target):
                return Vantage(above=posixpath.normpath(f"{link}/{path_inside(target, self._folder)}"))
        return None
