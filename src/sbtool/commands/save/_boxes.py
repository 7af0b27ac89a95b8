"""`save restore --box`: rolling back some chunks of a Minecraft world."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path

from sbtool.commands._batch import Batch
from sbtool.commands.save._shared import print_json, report_change
from sbtool.core.errors import UsageError
from sbtool.core.wording import count_text
from sbtool.games.minecraft.bedrock.blocks.from_snapshot import world_in_snapshot
from sbtool.games.minecraft.bedrock.blocks.world import BedrockWorld
from sbtool.games.minecraft.blocks.copying import COPIED, REMOVED, Copy, removal_note
from sbtool.games.minecraft.blocks.selection import Box, Selection
from sbtool.games.minecraft.blocks.sweep import Sweep
from sbtool.games.minecraft.worlds.from_snapshot import dimension_in_snapshot
from sbtool.games.minecraft.worlds.java_world import JavaWorld
from sbtool.games.minecraft.worlds.opening import open_world
from sbtool.saves.commit.change import Changed
from sbtool.saves.entries import on_disk
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.opening import lock_store
from sbtool.saves.restore import choose_snapshot, own_folder
from sbtool.saves.store.snapshots import RESTORE
from sbtool.saves.store.store import Store


def restore_boxes(
    store: Store,
    wanted: str,
    directory: Path | None,
    world_name: str | None,
    dimension: str | None,
    boxes: tuple[Box, ...],
    as_json: bool,
) -> None:
    with lock_store(store):
        snapshot = choose_snapshot(store, wanted, directory)
        folder = own_folder(store, snapshot, directory)
    world, selection = _world_in(folder, world_name), Selection(boxes)
    target = world.dimension(dimension)
    with Batch() as batch:
        with world.changing(store, [target]) as change, ExitStack() as stack:
            if isinstance(world, BedrockWorld):
                source, jobs = world_in_snapshot(store, snapshot, folder, world).dimension(target.name), 1
            else:
                stored = dimension_in_snapshot(store, snapshot, folder.path, world, target.name, selection)
                source, jobs = stack.enter_context(stored), None
            copy = Copy(source, selection, is_same_world=True)
            outcome = copy.run(change, Sweep([target], selection, batch.fail, jobs))
            changed = change.commit(RESTORE, f"before restoring a box from {snapshot.id}")
        assert isinstance(changed, Changed)
        if as_json:
            counts = {key: outcome.totals[key] for key in (COPIED, REMOVED)}
            print_json(store, {"id": snapshot.id, "folder": str(folder.path), **counts, **changed.to_json()})
        else:
            chunks = count_text(outcome.totals[COPIED], "chunk")
            what = f"{chunks} of {target.where} from snapshot {snapshot.id}{removal_note(outcome)}"
            report_change(store, changed, f"Restored {what}", f"Would restore {what}")


def _world_in(folder: SaveFolder, name: str | None) -> JavaWorld | BedrockWorld:
    if folder.game != "minecraft":
        raise UsageError(f"{folder.path}: holds {folder.game_title} saves, and --box is for Minecraft")
    place = on_disk(folder.path, Contents.of(folder).find("world", name).path) if name else folder.path
    try:
        world = open_world(place)
    except UsageError as several:
        raise UsageError(str(several), "name one with --world") from None
    assert isinstance(world, JavaWorld | BedrockWorld), "a folder is no lone region"
    return world
