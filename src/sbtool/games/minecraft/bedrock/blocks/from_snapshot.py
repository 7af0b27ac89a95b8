"""A Bedrock world as it was in a snapshot, to copy chunks from."""

from __future__ import annotations

import os
from pathlib import Path

from sbtool.core.errors import NotFoundError
from sbtool.games.minecraft.bedrock.blocks.reopening import Shared
from sbtool.games.minecraft.bedrock.blocks.world import BedrockWorld
from sbtool.games.minecraft.bedrock.storage.folders import DATABASE
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.saves.entries import from_system
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.folder.view import EntryFolder, FolderView
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store


def world_in_snapshot(store: Store, snapshot: Snapshot, folder: SaveFolder, path: Path) -> BedrockWorld:
    """The world at `path` as a snapshot has it. Being read from the store, it suits no other process."""
    view = FolderView(folder, store.entries(snapshot), store.objects.open)
    inside = from_system(Path(os.path.relpath(path, folder.path)).as_posix())
    stored = EntryFolder(view, inside)
    if DATABASE not in stored.folders:
        raise NotFoundError(f"snapshot {snapshot.id} does not hold the database of {path}")
    world = World(f"snapshot {snapshot.id}", stored)
    world.require_tables()
    return BedrockWorld(Shared(world))
