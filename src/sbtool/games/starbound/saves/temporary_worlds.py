"""Keeping a restored .tempworld alive.

At its start the game deletes every one that tempworlds.index does not list. The index gives each world
the time when it was last left and how long it then lasts, in milliseconds of the universe's own clock.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from sbtool.core.errors import SbtoolError, describe_error
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from sbtool.saves.entries import child_of, parent_of, stem_of
from sbtool.saves.folder.view import FolderView

_INDEX_ID = "TempWorldIndex"
_USUAL_LIFETIME = 600_000
_FILE_STEM = re.compile(r"(.+?)(?:-([0-9a-f]{32}))?(?:-(\d+(?:\.\d+)?))?", re.DOTALL)


def index_with(worlds: Sequence[str], stored: FolderView, present: FolderView) -> dict[str, bytes]:
    """The present index with the stored entries of `worlds`, if it lacks any or has let one expire."""
    universe = parent_of(worlds[0])
    path = child_of(universe, "tempworlds.index")
    old = _index(stored, path) or Record(_INDEX_ID, 1, {})
    index = _index(present, path) or old._replace(content={})
    now = _clock(present, child_of(universe, "universe.dat"))
    entries = dict(index.content)
    for stem in map(stem_of, worlds):
        known = [entry for entry in (*entries.items(), *old.content.items()) if _stem_for(entry[0]) == stem]
        world_id, times = known[0] if known else (_id_for(stem), None)
        entries[world_id] = _unexpired(times, now)
    return {} if entries == index.content else {path: sbvj.encode(index._replace(content=entries))}


def _unexpired(times: Value, now: int) -> Value:
    left, lifetime = dig(times, 0), dig(times, 1)
    if not (isinstance(left, int) and isinstance(lifetime, int)):
        return [now, _USUAL_LIFETIME]
    return times if left + lifetime > now else [now, lifetime]


def _stem_for(world_id: str) -> str:
    """`InstanceWorld:name:uuid:level`, where a dash stands for a part that is missing."""
    return "-".join(part for part in world_id.split(":")[1:] if part != "-")


def _id_for(stem: str) -> str:
    match = _FILE_STEM.fullmatch(stem)
    return ":".join(["InstanceWorld", *(match.groups("-") if match else (stem, "-", "-"))])


def _index(view: FolderView, path: str) -> Record | None:
    record = _record(view, path)
    return record if record and record.id == _INDEX_ID and isinstance(record.content, dict) else None


def _clock(view: FolderView, path: str) -> int:
    record = _record(view, path)
    seconds = dig(record.content, "time") if record else None
    return int(seconds * 1000) if isinstance(seconds, int | float) and 0 < seconds < 1e15 else 0


def _record(view: FolderView, path: str) -> Record | None:
    if not view.has_file(path):
        return None
    try:
        with view.open(path) as source:
            return sbvj.read(source)
    except (SbtoolError, OSError) as error:
        view.feedback.warn(describe_error(error))
        return None
