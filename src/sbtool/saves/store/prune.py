"""Dropping old snapshots, and then the objects that no snapshot needs."""

from __future__ import annotations

import os
import time
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, NotFoundError, RefusedError
from sbtool.core.files import retry
from sbtool.core.files.safe_write import sync_folder
from sbtool.core.wording import first_few
from sbtool.saves.store.manifest import JOURNAL, read_entries
from sbtool.saves.store.objects import Objects
from sbtool.saves.store.snapshots import Snapshot, by_id, heads, latest
from sbtool.saves.store.store import Store

_PATHS_SHOWN = 3
_PERIODS = {"daily": "%Y-%m-%d", "weekly": "%G-%V", "monthly": "%Y-%m"}

#: Takes a profile's newest snapshot and its earlier ones. Gives, by path, those that have a better copy.
LastSound = Callable[[Snapshot, Sequence[Snapshot]], dict[str, str]]


class Policy(NamedTuple):
    """How many to keep in each profile. A period counts only if it has a snapshot. All 0 keeps every one."""

    last: int = 0
    daily: int = 0
    weekly: int = 0
    monthly: int = 0


class Pruned(NamedTuple):
    #: Why each snapshot stays, by its id.
    kept: dict[str, list[str]]
    removed: list[Snapshot]
    freed_size: int


def prune(
    store: Store,
    folder: Path,
    policy: Policy,
    drop: Sequence[str],
    drop_profiles: Sequence[str],
    last_sound: LastSound,
) -> Pruned:
    store.require_intact_manifests()
    if not (store.writable or store.dry_run):
        raise RefusedError(f"{store.path}: is read-only")
    if store.has_unfinished_change(folder):
        raise RefusedError(f"{folder}: an interrupted change is not finished, and may need any snapshot")
    history = store.history(folder)
    dropped = _named(history, store.profile_of(folder), drop, drop_profiles)
    _warn_of_last_copies(store, history, dropped)
    remaining = [snapshot for snapshot in history if snapshot.id not in dropped]
    kept = reasons_to_keep(remaining, policy)
    for path, snapshot_id in _unnoted_damage(remaining, kept, last_sound):
        if snapshot_id not in kept:
            store.feedback.warn(f"{path} does not open as it is stored last, so snapshot {snapshot_id} stays")
        kept.setdefault(snapshot_id, []).append(f"last sound {path}")
    removed = [snapshot for snapshot in history if snapshot.id not in kept]

    unused = _unused_files(store, {snapshot.id for snapshot in removed})
    freed_size = sum(os.lstat(path).st_size for path in unused)
    if not store.dry_run:
        for snapshot in removed:
            retry.remove(store.manifest_of(snapshot))
        # No manifest may come back after a power cut to find its objects gone.
        sync_folder(store.path / "snapshots")
        for path in unused:
            retry.remove(path)
        for objects in (store.objects, *store.listings.copies):
            objects.files.forget()
    return Pruned(kept, removed, freed_size)


def reasons_to_keep(history: Sequence[Snapshot], policy: Policy) -> dict[str, list[str]]:
    """For the snapshots of one folder, the oldest first. Those without a reason are left out."""
    reasons = defaultdict(list)
    for profile in dict.fromkeys(snapshot.profile for snapshot in history):
        own = [snapshot for snapshot in history if snapshot.profile == profile]
        # A run of small changes must not push the whole snapshots out.
        for series in ([each for each in own if not each.scope], [each for each in own if each.scope]):
            for snapshot, reason in _by_policy(series[::-1], policy):
                reasons[snapshot.id].append(reason)
        for needed in {each.id for each in (heads(own).get(profile), latest(own, profile)) if each}:
            reasons[needed] = reasons[needed] or ["newest"]
    for snapshot in [snapshot for snapshot in history if snapshot.id in reasons]:
        for path, damage in snapshot.damaged.items():
            reasons[damage.sound_in].append(f"last sound {path}")
    return {each.id: list(dict.fromkeys(reasons[each.id])) for each in history if each.id in reasons}


def _unnoted_damage(
    history: Sequence[Snapshot], kept: Container[str], last_sound: LastSound
) -> Iterator[tuple[str, str]]:
    """Before anything goes, the files that are to outlive their earlier copies are opened once more."""
    for profile, head in heads(history).items():
        earlier = [each for each in history[: history.index(head)] if each.profile == profile]
        if any(each.id not in kept for each in earlier):
            yield from last_sound(head, earlier).items()


def _warn_of_last_copies(store: Store, history: Sequence[Snapshot], dropped: set[str]) -> None:
    paths = defaultdict(list)
    for head in heads([snapshot for snapshot in history if snapshot.id not in dropped]).values():
        for path, damage in head.damaged.items():
            paths[damage.sound_in].append(path)
    for snapshot_id in sorted(dropped & paths.keys()):
        lost = first_few(paths[snapshot_id], _PATHS_SHOWN)
        store.feedback.warn(f"snapshot {snapshot_id} is dropped, and has the last sound copy of {lost}")


def _by_policy(newest_first: Sequence[Snapshot], policy: Policy) -> Iterator[tuple[Snapshot, str]]:
    if not any(policy):
        yield from ((snapshot, "all") for snapshot in newest_first)
    yield from ((snapshot, "last") for snapshot in newest_first[: policy.last])
    for period, pattern in _PERIODS.items():
        newest: dict[str, Snapshot] = {}
        for snapshot in newest_first:
            newest.setdefault(time.strftime(pattern, time.localtime(snapshot.unix_time)), snapshot)
        yield from ((snapshot, period) for snapshot in list(newest.values())[: getattr(policy, period)])


def _named(
    history: Sequence[Snapshot], current: str, ids: Sequence[str], profiles: Sequence[str]
) -> set[str]:
    """The snapshots that the user asked by name to drop."""
    for profile in profiles:
        if profile == current:
            raise RefusedError(f"the profile {profile} is in use", "swap to another first")
        if all(snapshot.profile != profile for snapshot in history):
            raise NotFoundError(f"there is no profile {profile}", "`sbtool save swap` lists them")
    named = [by_id(history, start) for start in ids]
    for snapshot in named:
        if snapshot.profile not in (current, *profiles) and heads(history).get(snapshot.profile) == snapshot:
            hint = "--drop-profile gives the profile up"
            raise RefusedError(
                f"snapshot {snapshot.id} is the only copy of the profile {snapshot.profile}", hint
            )
    return {snapshot.id for snapshot in history if snapshot in named or snapshot.profile in profiles}


def _unused_files(store: Store, removed: set[str]) -> list[str]:
    contents: set[str] = set()
    listings: set[str] = set()
    for snapshot in store.snapshots:
        if snapshot.id not in removed:
            contents.update(entry.sha256 for entry in store.entries(snapshot).values())
            if listing := store.listing_of(snapshot):
                listings.add(listing.sha256)
    for path in store.journal_files():
        contents.update(entry.sha256 for entry in read_entries(path, JOURNAL).values())
    unused = _all_but(store.objects, contents - {""})
    return unused + [path for copy in store.listings.copies for path in _all_but(copy, listings)]


def _all_but(objects: Objects, wanted: set[str]) -> list[str]:
    """Each comes before what it builds on, so that a kill leaves no patch without its base."""
    try:
        needed = objects.needed_for(wanted)
    except FormatError as error:
        error.hint = "`sbtool save verify` names the snapshots that need it, and --drop gives them up"
        raise
    unused = [file for file in objects.files if file.sha256 not in needed]
    unused.sort(key=lambda file: (file.kind != "pieces", file.stands_alone))
    return list(map(objects.files.path_of, unused))
