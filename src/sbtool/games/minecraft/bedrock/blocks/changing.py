"""Applying patches to a world: all in one new log, after a snapshot."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sbtool.core.files.safe_write import Destination, Written, check_destination
from sbtool.core.files.source import Source
from sbtool.games.minecraft.bedrock.blocks.dimension import merge
from sbtool.games.minecraft.bedrock.storage import derived_changes, writing
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.games.minecraft.blocks.world import WorldChange, WorldPatch
from sbtool.games.minecraft.formats.leveldb.coding import Changes
from sbtool.saves.commit.change import Changed
from sbtool.saves.store.store import Store
from sbtool.saves.transaction import Transaction


class _Batch(WorldChange):
    def __init__(self, world: World, write: Callable[[Changes, str, str], Changed | Written]) -> None:
        self._world = world
        self._write = write
        self._changes: Changes = {}

    def add(self, patch: WorldPatch) -> None:
        merge(self._changes, dict(patch.contents))

    def commit(self, action: str, note: str) -> Changed | Written:
        if not self._changes:
            return Changed(self._world.path)
        return self._write(
            self._changes | derived_changes.derive(self._world.database, self._changes), action, note
        )


@contextmanager
def changing(world: World, store: Store) -> Iterator[WorldChange]:
    if world.source is not None:
        with Source.open(world.path) as source:
            destination = Destination.in_place(source, store.dry_run)
            check_destination(destination)
            yield _Batch(world, lambda changes, *_: writing.write_changes(world, changes, destination))
        return
    with Transaction(store, world.path, game="minecraft") as transaction:

        def commit(changes: Changes, action: str, note: str) -> Changed:
            for path, data in writing.new_files(world, changes).items():
                transaction.put_checked(world.path / path, [data])
            return transaction.commit(action, note).below(transaction.top)

        yield _Batch(world, commit)
