from __future__ import annotations

from typing import TYPE_CHECKING

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.minecraft._selecting import at_option, dimensions_option, narrowed_to, selection_options
from sbtool.commands.minecraft._shared import Report, kinds_text, rewrite_schematic, sweep_of, world_to_change
from sbtool.commands.options.common import TEXT, jobs_option, json_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.commands.save._shared import store_option
from sbtool.core.errors import NotFoundError
from sbtool.core.wording import count_text
from sbtool.games.minecraft.blocks.selection import Point, Selection
from sbtool.output import streams
from sbtool.saves.store.store import Store

if TYPE_CHECKING:
    from sbtool.games.minecraft.blocks.sweep_result import SweepResult
    from sbtool.games.minecraft.schematics.files import Schematic
    from sbtool.games.minecraft.schematics.model import Part

_BIOME_HINT = "before 1.18 a biome is a number; `sbtool minecraft blocks --at` shows the one at a position"


@click.command("replace", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="WORLD|SCHEMATIC")
@click.argument("old", type=TEXT)
@click.argument("new", type=TEXT)
@at_option("Only the block here.")
@click.option("--biomes", is_flag=True, help="OLD and NEW are biomes.")
@click.option("--keep-properties", is_flag=True, help="Give NEW the facing and other properties of OLD.")
@dimensions_option
@selection_options
@jobs_option
@json_option
@writes_in_place
@store_option
def command(
    path: str,
    old: str,
    new: str,
    at: Point | None,
    biomes: bool,
    keep_properties: bool,
    dimension: str | None,
    selection: Selection,
    jobs: int | None,
    as_json: bool,
    output: Output,
    store: Store,
) -> None:
    """Put one block or biome in the place of others.

    OLD is a whole name, a pattern such as somemod:*, or * for anything, air too. Both may have [key=value],
    and before 1.13 they are ID or ID:DATA. Block entities and scheduled ticks go with their blocks, and the
    game is asked to light the chunk again. sbtool has no list of blocks: the game takes a misspelt NEW for
    air. If nothing matches, the exit code is 1.

    \b
    Examples:
      sbtool minecraft replace valley '*' air --at 3,64,5
      sbtool minecraft replace valley 'gears:*' stone --dimension all --dry-run
      sbtool minecraft replace valley plains cherry_grove --biomes --box 0,0,15,15
    """
    from sbtool.games.minecraft.blocks.editing import edit_chunks
    from sbtool.games.minecraft.blocks.patterns import NUMERIC_HINT, BlockPattern, NewBlock
    from sbtool.games.minecraft.blocks.replacing import UNNAMED, BiomeReplacer, BlockReplacer
    from sbtool.games.minecraft.blocks.sweep_result import SweepResult

    if biomes and keep_properties:
        raise click.UsageError("--keep-properties is for blocks")
    output.require_room_for_json(as_json)
    selection = narrowed_to(selection, at)
    replacer = (
        BiomeReplacer(old, new, selection)
        if biomes
        else BlockReplacer(BlockPattern([old]), NewBlock(new), selection, keep_properties)
    )
    noun, hint = ("biome cell", _BIOME_HINT) if biomes else ("block", NUMERIC_HINT)

    def no_match() -> NotFoundError:
        problem = f"{path}: nothing to replace: no selected {noun} is {old}, or each is {new} already"
        return NotFoundError(problem, hint if outcome.totals[UNNAMED] else None)

    def edit(schematic: Schematic) -> list[Part]:
        parts = [replacer.in_part(part, schematic.is_numeric, path, outcome) for part in schematic.parts]
        if not outcome.kinds:
            raise no_match()
        return parts

    with Batch() as batch:
        if world := world_to_change(path, output):
            dimensions = world.chosen_dimensions(dimension)
            with world.changing(store, dimensions) as change:
                outcome = edit_chunks(change, sweep_of(dimensions, selection, batch, jobs), replacer.in_chunk)
                if not outcome.kinds:
                    batch.fail(no_match())
                    return
                result = change.commit("minecraft replace", f"before replacing {old} with {new}")
        else:
            outcome = SweepResult()
            result = rewrite_schematic(path, selection, dimension, output, edit)
        _report(outcome, noun, new).tell(store, result, as_json)
        if passed := outcome.totals[UNNAMED]:
            streams.warn(f"{count_text(passed, 'chunk')} could not match: {hint}")


def _report(outcome: SweepResult, noun: str, new: str) -> Report:
    from sbtool.games.minecraft.blocks.replacing import DROPPED

    count, chunks, dropped = outcome.kinds.total(), outcome.totals["chunks"], outcome.totals[DROPPED]
    where = f" in {count_text(chunks, 'chunk')}" if chunks else ""
    lost = f", dropping {count_text(dropped, 'block entity', 'block entities')}" if dropped else ""
    what = f"{count_text(count, noun)}{where} with {new}{lost}: {kinds_text(outcome.kinds)}"
    facts = {"count": count, "names": dict(outcome.kinds), "chunks": chunks, "block_entities": dropped}
    return Report(("Replaced", "replace"), what, facts)
