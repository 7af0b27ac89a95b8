"""Applying patches: to a world through the store, and to a region that stands alone with a backup."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sbtool.core.files.safe_write import Companion, Destination, Written, check_destination, write_file
from sbtool.core.files.source import Source
from sbtool.games.minecraft.blocks.world import WorldChange, WorldPatch
from sbtool.saves.commit.change import Changed
from sbtool.saves.entries import from_system
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.opening import lock_store
from sbtool.saves.store.store import Store
from sbtool.saves.transaction import Transaction


class FolderChange(WorldChange):
    def __init__(self, root: Path, files: Transaction) -> None:
        self._root = root
        self._files = files

    def add(self, patch: WorldPatch) -> None:
        for path, data in patch.contents.items():
            inside = from_system(Path(os.path.relpath(path, self._root)).as_posix())
            if data is None:
                self._files.remove(inside)
            else:
                self._files.put(inside, [data])

    def commit(self, action: str, note: str) -> Changed:
        return self._files.commit(action, note)


class RegionChange(WorldChange):
    def __init__(self, destination: Destination) -> None:
        check_destination(destination)
        self._destination = destination
        self._contents: dict[Path, bytes | None] = {}

    def add(self, patch: WorldPatch) -> None:
        self._contents.update(patch.contents)

    def commit(self, action: str, note: str) -> Changed | Written:
        region = self._contents.pop(self._destination.path, None)
        if region is None:
            return Changed(None, [], [], [])
        external = [Companion(path, data) for path, data in self._contents.items()]
        return write_file(self._destination, [region], None, lambda: external)


@contextmanager
def changing_folders(store: Store, folders: Sequence[Path]) -> Iterator[WorldChange]:
    """One change to all of these, which is kept under the nearest folder that holds them."""
    root = Path(os.path.commonpath([os.path.abspath(folder) for folder in folders]))
    folder = SaveFolder(root.resolve(), "minecraft")
    with lock_store(store, folder), Transaction(store, folder) as files:
        yield FolderChange(root, files)


@contextmanager
def changing_region(path: Path, dry_run: bool) -> Iterator[WorldChange]:
    with Source.open(path) as source:
        yield RegionChange(Destination.in_place(source, dry_run))
