"""Replacing blocks or biomes, and deleting entities, in a world or a schematic."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from sbtool.core.errors import NotFoundError, UsageError
from sbtool.core.wording import count_text
from sbtool.games.minecraft.blocks.selection import Point, Selection
from sbtool.games.minecraft.blocks.sweep import Sweep, SweepResult, edit_chunks
from sbtool.games.minecraft.blocks.world import AddPatch
from sbtool.ops.context import Context
from sbtool.ops.minecraft.opening import kinds_text, open_schematic, sweep_of, world_at
from sbtool.ops.output import Output
from sbtool.ops.result import Result

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Written
    from sbtool.games.minecraft.blocks.entities import Census
    from sbtool.games.minecraft.schematics.files import Schematic
    from sbtool.games.minecraft.schematics.model import Part
    from sbtool.saves.commit.change import Changed

_BIOME_HINT = "before 1.18 a biome is a number; `sbtool minecraft blocks --at` shows the one at a position"


def replace(
    ctx: Context,
    path: str,
    old: str,
    new: str,
    at: Point | None,
    biomes: bool,
    keep_properties: bool,
    dimension: str | None,
    selection: Selection,
    output: Output,
) -> Result:
    from sbtool.games.minecraft.blocks.patterns import NUMERIC_HINT, BlockPattern, NewBlock, defaults_hint
    from sbtool.games.minecraft.blocks.relighting import RELIT, edit_blocks
    from sbtool.games.minecraft.blocks.replacing import (
        CREATED,
        DROPPED,
        EMPTIED,
        UNNAMED,
        BiomeReplacer,
        BlockReplacer,
    )

    if biomes and keep_properties:
        raise UsageError("--keep-properties is for blocks")
    selection = selection.narrowed_to(at)
    replacer = (
        BiomeReplacer(old, new, selection)
        if biomes
        else BlockReplacer(BlockPattern([old]), NewBlock(new), selection, keep_properties)
    )
    noun, hint = ("biome cell", _BIOME_HINT) if biomes else ("block", NUMERIC_HINT)

    label = "minecraft replace", f"replacing {old} with {new}"
    in_world = partial(edit_chunks if biomes else edit_blocks, edit=replacer.in_chunk)
    swept, change = _edit(ctx, path, selection, dimension, output, in_world, replacer.in_part, *label)
    count, chunks, dropped = swept.kinds.total(), swept.totals["chunks"], swept.totals[DROPPED]
    facts = {"count": count, "names": dict(swept.kinds), "chunks": chunks, "block_entities": dropped}
    facts |= {key: swept.totals[key] for key in (CREATED, RELIT)}
    if swept.undecided:
        ctx.warn(defaults_hint(swept.undecided))
    if change is None:
        problem = f"{path}: nothing to replace: no selected {noun} is {old}, or each is {new} already"
        raise NotFoundError(problem, hint if swept.totals[UNNAMED] else None)
    if passed := swept.totals[UNNAMED]:
        ctx.warn(f"{count_text(passed, 'chunk')} could not match: {hint}")
    if emptied := swept.totals[EMPTIED]:
        ctx.warn(f"the items in {count_text(emptied, 'block')} go too, since {new} does not take them over")
    where = f" in {count_text(chunks, 'chunk')}" if chunks else ""
    lost = f", dropping {count_text(dropped, 'block entity', 'block entities')}" if dropped else ""
    what = f"{count_text(count, noun)}{where} with {new}{lost}: {kinds_text(swept.kinds)}"
    return ctx.result(f"{ctx.did('Replaced', 'replace')} {what}", change, facts)


def delete_entities(ctx: Context, path: str, census: Census, dimension: str | None, output: Output) -> Result:
    def in_part(part: Part, schematic: Schematic, swept: SweepResult) -> Part:
        return census.delete_in_part(part, swept)

    if census.is_everything:
        raise UsageError("--delete needs a filter or a selection; --type '*' takes everything")
    edits = partial(edit_chunks, edit=census.delete_in_chunk), in_part
    swept, change = _edit(ctx, path, census.selection, dimension, output, *edits, "minecraft entities")
    count, kind = swept.kinds.total(), "block " if census.of_blocks else ""
    facts = {"count": count, "types": dict(swept.kinds), "chunks": swept.totals["chunks"]}
    if change is None:
        raise census.no_match(path)
    what = f"{count_text(count, f'{kind}entity', f'{kind}entities')}: {kinds_text(swept.kinds)}"
    return ctx.result(f"{ctx.did('Deleted', 'delete')} {what}", change, facts)


def _edit(
    ctx: Context,
    path: str,
    selection: Selection,
    dimension: str | None,
    output: Output,
    in_world: Callable[[AddPatch, Sweep], SweepResult],
    in_part: Callable[[Part, Schematic, SweepResult], Part],
    action: str,
    doing: str | None = None,
) -> tuple[SweepResult, Changed | Written | None]:
    """Edit and store a world or a schematic, unless nothing matches. `doing` is by default a deletion."""
    if world := world_at(path):
        from sbtool.ops.minecraft.changing import changing

        if output.path:
            raise UsageError("-o is for schematics; a world or region is changed where it is")
        dimensions = world.chosen_dimensions(dimension)
        with changing(ctx, world, dimensions) as change:
            swept = in_world(change.add, sweep_of(ctx, dimensions, selection))
            note = f"before {doing or 'deleting ' + kinds_text(swept.kinds)}"
            return swept, change.commit(action, note) if swept.kinds else None
    with open_schematic(path, selection, dimension) as (source, schematic):
        destination, swept = output.destination(ctx, source), SweepResult()
        parts = [in_part(part, schematic, swept) for part in schematic.parts]
        return swept, schematic.with_parts(parts).write(destination) if swept.kinds else None
