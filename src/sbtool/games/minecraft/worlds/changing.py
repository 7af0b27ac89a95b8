"""Applying patches: to a world through the store, and to a region that stands alone with a backup."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sbtool.core.files.safe_write import Companion, Destination, Written, check_destination, write_file
from sbtool.core.files.source import Source
from sbtool.games.minecraft.blocks.world import WorldChange, WorldPatch
from sbtool.games.minecraft.formats.region import external_position
from sbtool.games.minecraft.worlds.dimension import region_named
from sbtool.saves.commit.change import Changed
from sbtool.saves.store.store import Store
from sbtool.saves.transaction import Transaction


class FolderChange(WorldChange):
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction

    def add(self, patch: WorldPatch) -> None:
        for path, data in patch.contents.items():
            if data is None:
                self._transaction.remove(path)
            elif region_named(path.name) or external_position(path.name):
                self._transaction.put_checked(path, [data])
            else:
                self._transaction.put(path, data)

    def commit(self, action: str, note: str) -> Changed:
        return self._transaction.commit(action, note).below(self._transaction.top)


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
            return Changed(self._destination.path.parent)
        external = [Companion(path, data) for path, data in self._contents.items()]
        return write_file(self._destination, [region], None, lambda: external)


@contextmanager
def changing_folders(store: Store, folders: Sequence[Path]) -> Iterator[WorldChange]:
    with Transaction(store, *folders, game="minecraft") as transaction:
        yield FolderChange(transaction)


@contextmanager
def changing_region(path: Path, dry_run: bool) -> Iterator[WorldChange]:
    with Source.open(path) as source:
        yield RegionChange(Destination.in_place(source, dry_run))
