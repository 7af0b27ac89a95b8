from __future__ import annotations

from pathlib import Path

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.minecraft._selecting import selection_options
from sbtool.commands.minecraft._shared import Report, sweep_of
from sbtool.commands.options.boxes import dimension_option
from sbtool.commands.options.common import dry_run_option, jobs_option, json_option, unchecked_option
from sbtool.commands.save._shared import store_option
from sbtool.core.errors import UsageError
from sbtool.core.wording import count_text
from sbtool.games.minecraft.blocks.selection import Selection
from sbtool.output import streams
from sbtool.saves.store.store import Store


@click.command("copy", cls=Command)
@click.argument("source", type=FILE_OR_FOLDER)
@click.argument("target", type=FILE_OR_FOLDER)
@dimension_option
@selection_options
@unchecked_option
@jobs_option
@json_option
@dry_run_option
@store_option
def command(
    source: Path,
    target: Path,
    dimension: str | None,
    selection: Selection,
    unchecked: bool,
    jobs: int | None,
    as_json: bool,
    store: Store,
) -> None:
    """Roll chunks back to what they are in a copy of the world.

    Every chunk that --box touches is copied at full height and to the same place, with its entities and
    points of interest. One that SOURCE lacks is deleted. Times and status are asked of the chunk in TARGET.
    `sbtool save restore --box` does the same from a snapshot.

    \b
    Examples:
      sbtool minecraft copy valley-yesterday valley --box 0,0,31,15 --dry-run
      sbtool minecraft copy valley-yesterday valley --box 0,0,31,15
    """
    from sbtool.games.minecraft.blocks.copying import COPIED, REMOVED, Copy, removal_note
    from sbtool.games.minecraft.worlds.opening import open_world

    if selection.is_everything:
        raise click.UsageError("say which chunks to copy, with --box or the like")
    old, world = open_world(source), open_world(target)
    # A path that leads into one dimension says which is meant on the other side too.
    meant = {old.default_dimension, world.default_dimension} - {"minecraft:overworld"}
    if dimension is None and len(meant) > 1:
        raise UsageError(f"{source} and {target} are of different dimensions")
    dimension = dimension or next(iter(meant), None)
    origin, goal = old.dimension(dimension), world.dimension(dimension)
    if Path(origin.where).resolve() == Path(goal.where).resolve():
        raise UsageError(
            f"{target}: is the source itself", "chunks are copied to the same place in another world"
        )
    with Batch() as batch:
        with world.changing(store, [goal]) as change:
            copy = Copy(origin, selection, is_checked=not unchecked)
            outcome = copy.run(change, sweep_of([goal], selection, batch, jobs))
            result = change.commit("minecraft copy", f"before copying chunks from {source}")
        what = f"{count_text(outcome.totals[COPIED], 'chunk')} from {origin.where}{removal_note(outcome)}"
        facts = {key: outcome.totals[key] for key in (COPIED, REMOVED)}
        Report(("Copied", "copy"), what, facts).tell(store, result, as_json)
        if caveat := goal.caveat(origin):
            streams.warn(caveat)
