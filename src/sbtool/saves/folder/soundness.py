"""Noticing that a file which was sound in the last snapshot no longer opens.

Only changed files are opened, and their earlier copies only if that fails, so a first backup opens none.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, LimitError, RefusedError, SbtoolError
from sbtool.core.files import locks
from sbtool.core.files.safe_write import is_ours
from sbtool.core.files.source import Source
from sbtool.core.parallel import parallel_map
from sbtool.saves.entries import Entries, Entry, is_within, on_disk
from sbtool.saves.folder.layout import SaveLayout, layout_of
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.store.snapshots import Damage, Snapshot
from sbtool.saves.store.store import Store

_TEXT = re.compile(r"\.(?:log(?:\.\d+)?|txt)$", re.IGNORECASE)
_WORTH_MORE_CORES = 16 << 20


class _Copy(NamedTuple):
    #: Where the bytes are.
    content: str
    #: Where the file belongs, which tells a damaged file's format and where a region's large chunks are.
    place: str


def find_damage(
    store: Store, folder: SaveFolder, last: Snapshot, old: Entries, new: Entries, unread: dict[str, str]
) -> dict[str, Damage]:
    """The files that once were sound and are not now. Warns of those that `last` did not know."""

    def copy_of(entry: Entry, is_stored: bool = True) -> _Copy:
        place = on_disk(folder.path, entry.path)
        return _Copy(store.objects.path_of(entry.sha256) if is_stored else place, place)

    def was_sound(path: str) -> bool:
        return path in old and old[path].size > 0 and _problem_with(copy_of(old[path])) is None

    layout = layout_of(folder)
    changed = [
        entry for entry in new.values() if _is_changed(entry, old, last) and _is_watched(layout, entry.path)
    ]
    copies = [copy_of(entry, is_stored=not store.dry_run) for entry in changed]
    problems = _problems(store, changed, copies)
    damaged = {
        path: damage
        for path, damage in last.damaged.items()
        # The copy stays worth keeping after the game has deleted the damaged file.
        if problems.get(path, damage.problem) and (path in new or not layout.set_aside_from(path))
    }
    found = [(path, path, problem) for path, problem in problems.items() if problem]
    for path, original, problem in [*found, *_losses(layout, old, new, unread)]:
        if path not in damaged and (original in last.damaged or was_sound(original)):
            sound_in = last.damaged[original].sound_in if original in last.damaged else last.id
            damaged[path] = Damage(problem, sound_in)
            place = on_disk(folder.path, original)
            store.feedback.warn(f"{place} no longer opens ({problem}); it was sound in snapshot {sound_in}")
    return damaged


def _is_changed(entry: Entry, old: Entries, last: Snapshot) -> bool:
    before = old.get(entry.path)
    return entry.type == "file" and (before.sha256 != entry.sha256 if before else entry.path in last.damaged)


def _is_watched(layout: SaveLayout, path: str) -> bool:
    return layout.is_watched(path) and not (_TEXT.search(path) or is_ours(path) or locks.is_lock_file(path))


def _losses(
    layout: SaveLayout, old: Entries, new: Entries, unread: dict[str, str]
) -> Iterator[tuple[str, str, str]]:
    """What leaves no damaged file behind: the path that shows it, the file that was lost, and the cause."""
    for path in sorted(old.keys() - new.keys()):
        if is_within(path, unread):
            yield path, path, "it cannot be read"
        elif why := layout.why_gone(path, new):
            yield path, path, why
    for path in sorted(new.keys() - old.keys()):
        if original := layout.set_aside_from(path):
            yield path, original, f"the game set it aside as .{path.rpartition('.')[2]}"


def _problems(store: Store, changed: list[Entry], copies: list[_Copy]) -> dict[str, str | None]:
    problems = {}
    if changed:
        total = sum(entry.size for entry in changed)
        with store.feedback.progress("Checking", total) as advance:
            results = parallel_map(_problem_with, copies, None if total > _WORTH_MORE_CORES else 1)
            try:
                for entry, problem in zip(changed, results, strict=True):
                    problems[entry.path] = problem
                    advance(entry.size)
            except (RefusedError, OSError) as error:
                store.feedback.warn(f"not every changed file could be checked: {error}")
    return problems


def _problem_with(copy: _Copy) -> str | None:
    from sbtool.documents.detect import identify

    try:
        with Source(open(copy.content, "rb", buffering=0), copy.place, Path(copy.place)) as source:
            if source.size == 0:
                return "the file is empty"
            identify(source).read_through()
    except LimitError:
        return None
    except FormatError as error:
        return str(error).removeprefix(f"{copy.place}: ")
    except (SbtoolError, OSError) as error:
        return str(error)
    except Exception as error:
        # A fault in a parser must not cost the backup.
        return f"{type(error).__name__}: {error}"
    return None
