"""Making chunks what they are in another world, or in a snapshot."""

from __future__ import annotations

from contextlib import ExitStack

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
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.saves.entries import on_disk
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.store.snapshots import RESTORE, Snapshot


def restore_boxes(
    ctx: Context,
    snapshot: Snapshot,
    folder: SaveFolder,
    world_name: str | None,
    dimension: str | None,
    boxes: tuple[Box, ...],
) -> Result:
    world, selection, store = _world_in(folder, world_name), Selection(boxes), ctx.store
    target, jobs = world.dimension(dimension), 1 if isinstance(world, BedrockWorld) else ctx.jobs
    with world.changing(store, [target]) as change, ExitStack() as stack:
        if isinstance(world, BedrockWorld):
            source = world_in_snapshot(store, snapshot, folder, world).dimension(target.name)
        else:
            stored = dimension_in_snapshot(store, snapshot, folder.path, world, target.name, selection)
            source = stack.enter_context(stored)
        outcome = Copy(source, selection, is_same_world=True).run(
            change, Sweep([target], selection, ctx.fail, jobs)
        )
        ctx.warn(*filter(None, [target.caveat(source)]))
        changed = change.commit(RESTORE, f"before restoring a box from {snapshot.id}")
    chunks = count_text(outcome.totals[COPIED], "chunk")
    what = f"{chunks} of {target.where} from snapshot {snapshot.id}{removal_note(outcome)}"
    counts = {key: outcome.totals[key] for key in (COPIED, REMOVED)}
    return ctx.result(f"{ctx.did('Restored', 'restore')} {what}", changed, counts)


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
