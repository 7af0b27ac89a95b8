"""A part of a world as it was in a snapshot, laid out in a temporary folder to copy chunks from."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sbtool.core.errors import NotFoundError
from sbtool.games.minecraft.blocks.selection import REGION_SIDE, Area, Selection
from sbtool.games.minecraft.chunks.java_chunk import FOLDERS
from sbtool.games.minecraft.formats.region import external_position
from sbtool.games.minecraft.worlds.dimension import JavaDimension, region_named
from sbtool.games.minecraft.worlds.folders import LEVEL_FILES
from sbtool.games.minecraft.worlds.java_world import JavaWorld
from sbtool.saves.entries import Entry, from_system, is_within, name_of, on_disk, parent_of
from sbtool.saves.folder.save_folder import names_in
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store


@contextmanager
def dimension_in_snapshot(
    store: Store, snapshot: Snapshot, root: Path, world: JavaWorld, name: str, selection: Selection
) -> Iterator[JavaDimension]:
    """`root` is the save folder that holds `world`. Only the regions that are selected are there.

    A file of which the snapshot knows nothing, since it is of a few files only, is taken as it is now.
    """
    entries, present = store.entries(snapshot), world.dimensions[name]
    with tempfile.TemporaryDirectory(prefix=f"snapshot-{snapshot.id}-") as temporary:
        copy = Path(temporary, root.name)
        for path, entry in entries.items():
            if entry.type == "folder" and name_of(path) in FOLDERS:
                os.makedirs(on_disk(copy, path), exist_ok=True)
            elif entry.type == "file" and name_of(path) in (*LEVEL_FILES, "uid.dat"):
                _extract(store, entry, copy)
        if snapshot.scope:
            folder = copy / os.path.relpath(present.folder, root)
            found = JavaDimension(name, folder, present.data_version, present.numeric_names)
        else:
            # The game may have moved its dimensions since.
            place = copy / os.path.relpath(world.folder, root)
            then = JavaWorld(world.name, place, copy if place != copy else None)
            if name not in then.dimensions:
                raise NotFoundError(f"snapshot {snapshot.id} has no chunks of {name} in {world.name}")
            found = then.dimensions[name]
        for kind in FOLDERS:
            inside = from_system((found.folder / kind).relative_to(copy).as_posix())
            for path, entry in entries.items():
                if (
                    entry.type == "file"
                    and parent_of(path) == inside
                    and _is_needed(name_of(path), selection)
                ):
                    _extract(store, entry, copy)
            for file in names_in(present.folder / kind):
                if _is_needed(file, selection) and not _knows(snapshot, f"{inside}/{file}"):
                    (found.folder / kind).mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(present.folder / kind / file, found.folder / kind / file)
        found.where = f"snapshot {snapshot.id}"
        yield found


def _knows(snapshot: Snapshot, path: str) -> bool:
    return (not snapshot.scope or is_within(path, snapshot.scope)) and not is_within(path, snapshot.unread)


def _is_needed(name: str, selection: Selection) -> bool:
    if chunk := external_position(name):
        return selection.reaches(Area.of_region(chunk[0] // REGION_SIDE, chunk[1] // REGION_SIDE))
    named = region_named(name)
    return named is not None and selection.reaches(Area.of_region(*named[0]))


def _extract(store: Store, entry: Entry, copy: Path) -> None:
    path = Path(on_disk(copy, entry.path))
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.writelines(store.objects.read(entry))
