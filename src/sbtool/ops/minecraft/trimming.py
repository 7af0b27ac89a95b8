"""Deleting whole chunks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from sbtool.core.errors import FormatError, NotFoundError, UsageError, describe_error
from sbtool.core.wording import count_text, first_few, position_text, size_text
from sbtool.games.minecraft.blocks.selection import Position, Selection
from sbtool.games.minecraft.blocks.trimming import DAMAGED, DELETED, FORCED, ORPHANS, UNDATED, Trim
from sbtool.games.minecraft.blocks.world import ALL, BED, PLAYER, SPAWN, Spot, World
from sbtool.games.minecraft.worlds.opening import open_world
from sbtool.ops.context import Context
from sbtool.ops.minecraft.changing import changing
from sbtool.ops.minecraft.opening import sweep_of
from sbtool.ops.output import Output
from sbtool.ops.result import Result

_REASONS_TO_KEEP = {
    FORCED: "force-loaded; --force-loaded deletes those too",
    UNDATED: "from before the game recorded the time inhabited",
    DAMAGED: "not readable; --damaged deletes those too",
}
#: For each kind of spot, what a warning starts and ends with.
_SPOT_WARNINGS = {
    PLAYER: ("players are", "they may return inside rock or in the air, so `minecraft player move` them"),
    BED: ("players' beds or respawn points are", "they will respawn at the world's spawn"),
    SPAWN: ("the world's spawn is", "new players will start in land that is generated anew"),
}
_SPOTS_SHOWN = 10


def trim(
    ctx: Context,
    path: Path,
    dimension: str | None,
    selection: Selection,
    force_loaded: bool,
    damaged: bool,
    preview: str | None,
    force: bool,
) -> Result:
    if selection.is_everything:
        raise UsageError("say which chunks are to go, with --inhabited-below, --box, --outside or the like")
    if preview and (not ctx.dry_run or dimension == ALL):
        raise UsageError("--preview needs --dry-run, and one dimension")
    if preview:
        from sbtool.games.minecraft.pictures.drawing import draw_marked, style_of

        style_of(picture := Output(preview, force).destination(drawing := ctx.for_preview()))
    elif force:
        ctx.warn("--force does nothing without --preview")
    world = open_world(path)
    sweep = sweep_of(ctx, world.chosen_dimensions(dimension), selection)
    doomed: set[Position] = set()
    with changing(ctx, world, sweep.dimensions) as change:
        spots = _spots_by_chunk(ctx, world)
        lost: list[Spot] = []

        def on_doomed(name: str, positions: list[Position]) -> None:
            lost.extend(spot for position in positions for spot in spots.get((name, position), ()))
            doomed.update(positions if preview else ())

        totals = Trim.of(sweep, force_loaded, damaged).run(change.add, sweep, on_doomed).totals
        ctx.warn(*_spot_warnings(lost))
        for fate, reason in _REASONS_TO_KEEP.items():
            if totals[fate]:
                ctx.say(f"Keeping {count_text(totals[fate], 'chunk')}: {reason}")
        if not totals[DELETED] + totals[ORPHANS]:
            raise NotFoundError(f"{path}: no chunk is to go")
        changed = change.commit("minecraft trim", f"before deleting {count_text(totals[DELETED], 'chunk')}")
    freed = max(totals["freed_bytes"], 0)
    facts = {key: totals[key] for key in (DELETED, ORPHANS, *_REASONS_TO_KEEP)} | {"freed_bytes": freed}
    what = count_text(totals[DELETED], "chunk")
    what += f" and the entities or points of interest of {totals[ORPHANS]:,} more" if totals[ORPHANS] else ""
    what += f", freeing {size_text(freed)}" if freed else ""
    result = ctx.result(f"{ctx.did('Deleted', 'delete')} {what}", changed, facts)
    if preview:
        drawn = drawing.result(change=draw_marked(sweep.dimensions[0], doomed, picture, ctx.jobs))
        result.lines, result.is_streamed = result.lines + drawn.lines, drawn.is_streamed
    elif result.facts.get("undo"):
        result.lines.append(world.note_on_space)
    return result


def _spots_by_chunk(ctx: Context, world: World) -> dict[tuple[str, Position], list[Spot]]:
    def unread(error: FormatError) -> None:
        ctx.warn(f"it is not known where one player is: {describe_error(error)}")

    spots = defaultdict(list)
    for spot in world.spots(unread):
        spots[spot.dimension, spot.chunk].append(spot)
    return spots


def _spot_warnings(lost: Sequence[Spot]) -> Iterator[str]:
    for kind, (subject, outcome) in _SPOT_WARNINGS.items():
        places = [
            f"{spot.player or ''} at {position_text(spot.block)} in {spot.dimension}".strip()
            for spot in lost
            if spot.kind == kind
        ]
        if places:
            shown = first_few(places, _SPOTS_SHOWN)
            yield f"{subject} in chunks that go ({shown}): {outcome}; --outside keeps a place"
