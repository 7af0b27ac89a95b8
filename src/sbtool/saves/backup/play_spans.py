"""Telling what the game did to a file from what sbtool did: a restore takes a ship's level back too."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator

from sbtool.core.errors import FormatError
from sbtool.saves.entries import Entry, is_within
from sbtool.saves.history import History
from sbtool.saves.store.snapshots import RESTORE, Snapshot
from sbtool.saves.store.store import Store


def play_spans(
    store: Store, history: History, start: Snapshot, earlier: Entry, later: Entry
) -> list[tuple[Entry, Entry]]:
    """The versions of a file that the game alone has led from one to the other, since snapshot `start`.

    These are the spans before the first change of it, and after the last.
    """
    path = later.path
    changes = [
        each
        for each in history.of_profile_in_use()
        if each.sequence >= start.sequence
        and (path in each.change.after if each.change else each.reason == RESTORE)
    ]
    if not changes:
        return [(earlier, later)]
    last, first = changes[0], changes[-1]
    spans = [(earlier, found) for found in _versions(store, [first], path)]
    # An earlier release did not note what a restore left.
    left = last.change.after[path] if last.change else ""
    if left and not later.sha256.startswith(left):
        stored = (each for each in _versions(store, history.snapshots[::-1]) if each.sha256.startswith(left))
        spans.append((next(stored, earlier)._replace(path=path), later))
    return [(old, new) for old, new in spans if old.sha256 != new.sha256]


def is_changed_since(history: History, start: Snapshot, top: str) -> bool:
    """Whether sbtool has removed a file in the folder `top`, since snapshot `start`."""
    later = (each for each in history.of_profile_in_use() if each.sequence >= start.sequence)
    return any(
        any(is_within(path, [top]) and not left for path, left in each.change.after.items())
        if each.change
        else each.reason == RESTORE
        for each in later
    )


def _versions(store: Store, snapshots: Iterable[Snapshot], path: str | None = None) -> Iterator[Entry]:
    for snapshot in snapshots:
        with contextlib.suppress(FormatError):
            entries = store.entries(snapshot).values()
            yield from (entry for entry in entries if entry.type == "file" and path in (None, entry.path))
