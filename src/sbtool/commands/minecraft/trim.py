from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FILE_OR_FOLDER, OUTPUT
from sbtool.commands.minecraft._selecting import dimensions_option, selection_options
from sbtool.commands.minecraft._shared import Report, sweep_of
from sbtool.commands.options.common import dry_run_option, jobs_option, json_option
from sbtool.commands.options.writing import Output
from sbtool.commands.save._shared import store_option
from sbtool.core.errors import NotFoundError
from sbtool.core.wording import count_text, size_text
from sbtool.games.minecraft.blocks.selection import Position, Selection
from sbtool.output import streams
from sbtool.saves.store.store import Store

if TYPE_CHECKING:
    from sbtool.games.minecraft.blocks.sweep_result import SweepResult


@click.command("trim", cls=Command)
@click.argument("path", type=FILE_OR_FOLDER, metavar="WORLD")
@dimensions_option
@selection_options
@click.option("--force-loaded", is_flag=True, help="Delete force-loaded chunks too.")
@click.option("--damaged", is_flag=True, help="Delete chunks that cannot be read too, where the boxes allow.")
@click.option(
    "--preview", type=OUTPUT, metavar="FILE", help="With --dry-run, draw what would go, as .png or .html."
)
@click.option("--force", is_flag=True, help="Let --preview replace its file.")
@jobs_option
@json_option
@dry_run_option
@store_option
def command(
    path: Path,
    dimension: str | None,
    selection: Selection,
    force_loaded: bool,
    damaged: bool,
    preview: str | None,
    force: bool,
    jobs: int | None,
    as_json: bool,
    store: Store,
) -> None:
    """Delete chunks and free their space.

    Terrain, entities and points of interest go together, and the game generates the land anew when a player
    comes near. --box takes every chunk that it touches, and --outside keeps every such chunk. A chunk goes
    only if all the options select it. If none is selected, the exit code is 1.

    \b
    Examples:
      sbtool minecraft trim valley --inhabited-below 30s --dry-run --preview trim.png
      sbtool minecraft trim valley --inhabited-below 30s --outside 0,0,15,15
      sbtool minecraft trim valley --dimension nether --box 0,0,511,511
    """
    from sbtool.games.minecraft.blocks.trimming import DELETED, ORPHANS, Trim
    from sbtool.games.minecraft.worlds.opening import open_world

    if selection.is_everything:
        raise click.UsageError(
            "say which chunks are to go, with --inhabited-below, --box, --outside or the like"
        )
    if preview and (not store.dry_run or dimension == "all"):
        raise click.UsageError("--preview needs --dry-run, and one dimension")
    if force and not preview:
        streams.warn("--force does nothing without --preview")
    picture = Output(preview, force, dry_run=False)
    picture.require_room_for_json(as_json)
    if preview:
        from sbtool.games.minecraft.pictures.drawing import draw_marked, style_of

        style_of(picture.destination())
    world = open_world(path)
    dimensions = world.chosen_dimensions(dimension)
    doomed: set[Position] = set()
    with Batch() as batch:
        sweep = sweep_of(dimensions, selection, batch, jobs)
        with world.changing(store, dimensions) as change:
            outcome = Trim.of(sweep, force_loaded, damaged).run(change, sweep, doomed if preview else None)
            _tell_what_stays(outcome)
            if not outcome.totals[DELETED] + outcome.totals[ORPHANS]:
                batch.fail(NotFoundError(f"{path}: no chunk is to go"))
                return
            result = change.commit("minecraft trim", f"before deleting {outcome.totals[DELETED]:,} chunks")
        _report(outcome).tell(store, result, as_json)
        if preview:
            picture.report(draw_marked(dimensions[0], doomed, picture.destination(), jobs))
        elif not (as_json or store.dry_run) and getattr(result, "undo", None):
            streams.say(world.note_on_space)


def _tell_what_stays(outcome: SweepResult) -> None:
    from sbtool.games.minecraft.blocks.trimming import DAMAGED, FORCED, UNDATED

    reasons = {
        FORCED: "force-loaded; --force-loaded deletes those too",
        UNDATED: "from before the game recorded the time inhabited",
        DAMAGED: "not readable; --damaged deletes those too",
    }
    for fate, reason in reasons.items():
        if count := outcome.totals[fate]:
            streams.say(f"Keeping {count_text(count, 'chunk')}: {reason}")


def _report(outcome: SweepResult) -> Report:
    from sbtool.games.minecraft.blocks.trimming import DAMAGED, DELETED, FORCED, ORPHANS, UNDATED

    totals, freed = outcome.totals, max(outcome.totals["freed_bytes"], 0)
    orphans = (
        f" and the entities or points of interest of {totals[ORPHANS]:,} more" if totals[ORPHANS] else ""
    )
    what = f"{count_text(totals[DELETED], 'chunk')}{orphans}" + (
        f", freeing {size_text(freed)}" if freed else ""
    )
    facts = {key: totals[key] for key in (DELETED, ORPHANS, FORCED, UNDATED, DAMAGED)}
    return Report(("Deleted", "delete"), what, {**facts, "freed_bytes": freed})
