"""A Bedrock world as it was in a snapshot, to copy chunks from."""

from __future__ import annotations

import os
from pathlib import Path

from sbtool.core.errors import NotFoundError
from sbtool.games.minecraft.bedrock.blocks.reopening import Shared
from sbtool.games.minecraft.bedrock.blocks.world import BedrockWorld
from sbtool.games.minecraft.bedrock.storage.folders import DATABASE
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.saves.entries import child_of, from_system
from sbtool.saves.folder.view import EntryFolder
from sbtool.saves.gaps import Gaps


def world_in_snapshot(gaps: Gaps, root: Path, path: Path) -> BedrockWorld:
    """The world at `path` as a snapshot has it. Being read from the store, it suits no other process."""
    snapshot, view = gaps.snapshot, gaps.stored
    inside = from_system(Path(os.path.relpath(path, root)).as_posix())
    # A database that has lost a file still opens, and no longer knows of the chunks that were in it.
    gaps.require_sound(child_of(inside, DATABASE))
    stored = EntryFolder(view, inside)
    if DATABASE not in stored.folders:
        raise NotFoundError(f"snapshot {snapshot.id} does not hold the database of {path}")
    world = World(f"snapshot {snapshot.id}", stored)
    world.require_tables()
    return BedrockWorld(Shared(world))
