from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.minecraft._builds import world_at
from sbtool.commands.minecraft._selecting import at_option, dimensions_option, narrowed_to, selection_options
from sbtool.commands.minecraft._shared import (
    Report,
    kinds_text,
    rewrite_schematic,
    sweep_of,
    whole_schematic,
    world_to_change,
)
from sbtool.commands.options.common import (
    count_option,
    jobs_option,
    listing_options,
    name_option,
    type_option,
)
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.commands.save._shared import store_option
from sbtool.core.errors import NotFoundError
from sbtool.core.wording import count_text
from sbtool.games.minecraft.blocks.selection import Point, Selection
from sbtool.output.listing import print_rows
from sbtool.saves.store.store import Store

if TYPE_CHECKING:
    from uuid import UUID

    from sbtool.games.minecraft.blocks.entities import Census, Row
    from sbtool.games.minecraft.schematics.files import Schematic
    from sbtool.games.minecraft.schematics.model import Part

_COLUMNS = ("type", "x", "y", "z", "chunk", "name")


@click.command("entities", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="WORLD|SCHEMATIC")
@click.option("--block-entities", "of_blocks", is_flag=True, help="Take chests, signs and the like instead.")
@type_option("zombie, minecraft:item or somemod:*")
@name_option
@click.option("--uuid", "uuids", type=click.UUID, multiple=True, help="Only this entity. Repeatable.")
@at_option("Only what is in this block.")
@count_option("entities", "type", type=click.Choice(["type", "chunk", "item"]))
@click.option("--records", is_flag=True, help="With --json, add all the tags of each.")
@click.option("--delete", is_flag=True, help="Delete what is selected.")
@dimensions_option
@selection_options
@jobs_option
@listing_options
@writes_in_place
@store_option
def command(
    path: str,
    of_blocks: bool,
    types: tuple[str, ...],
    names: tuple[str, ...],
    uuids: tuple[UUID, ...],
    at: Point | None,
    counted: str | None,
    records: bool,
    delete: bool,
    dimension: str | None,
    selection: Selection,
    jobs: int | None,
    style: str | None,
    output: Output,
    store: Store,
) -> None:
    """List, count or delete entities or block entities.

    --count chunk shows where they crowd, which is the usual cause of lag. --name goes by name tags. Whoever
    rides a deleted entity stays. If the filters leave nothing, the exit code is 1.

    \b
    Examples:
      sbtool minecraft entities valley --count chunk
      sbtool minecraft entities valley --block-entities --type chest --json --records
      sbtool minecraft entities valley --type item --box 0,0,15,15 --delete
    """
    from sbtool.games.minecraft.blocks.entities import Census

    census = Census(narrowed_to(selection, at), of_blocks, types, names, uuids, records)
    if records and (delete or counted or style not in ("json", "jsonl")):
        raise click.UsageError("--records needs a listing with --json, or --format jsonl")
    if delete and (counted or style not in (None, "json")):
        raise click.UsageError("--delete takes --json, but no --count and no other --format")
    if delete and census.is_everything:
        raise click.UsageError("--delete needs a filter or a selection; --type '*' takes everything")
    if not delete and (output.path or output.dry_run):
        raise click.UsageError("-o and --dry-run need --delete")
    with Batch() as batch:
        if delete:
            output.require_room_for_json(style == "json")
            _delete(path, census, dimension, batch, jobs, output, store, style == "json")
        elif not _list(path, census, counted, dimension, batch, jobs, style) and not census.is_everything:
            batch.fail(_no_match(path, census))


def _list(
    path: str,
    census: Census,
    counted: str | None,
    dimension: str | None,
    batch: Batch,
    jobs: int | None,
    style: str | None,
) -> int:
    from sbtool.games.minecraft.blocks.entities import count_by
    from sbtool.games.minecraft.formats.plain_json import to_plain

    rows: Iterable[Row]
    more = []
    if world := world_at(path):
        dimensions = world.chosen_dimensions(dimension)
        rows = census.list_world(sweep_of(dimensions, census.selection, batch, jobs))
        more = ["dimension"] if dimensions[1:] else []
    else:
        with whole_schematic(path, census.selection, dimension) as (_, schematic):
            rows = census.list_parts(schematic.parts)
    if counted:
        columns = ["value", "count", *(["x", "z", "commonest", *more] if counted == "chunk" else [])]
        return print_rows(map(to_plain, count_by(counted, rows, bool(more))), columns, style)
    columns = [*_COLUMNS, *([] if census.of_blocks else ["item", "uuid"]), *more]
    return print_rows(map(to_plain, rows), columns, style, dict.fromkeys("xyz", _brief))


def _delete(
    path: str,
    census: Census,
    dimension: str | None,
    batch: Batch,
    jobs: int | None,
    output: Output,
    store: Store,
    as_json: bool,
) -> None:
    from sbtool.games.minecraft.blocks.editing import edit_chunks
    from sbtool.games.minecraft.blocks.sweep_result import SweepResult

    def edit(schematic: Schematic) -> list[Part]:
        parts = [census.delete_in_part(part, outcome) for part in schematic.parts]
        if not outcome.kinds:
            raise _no_match(path, census)
        return parts

    if world := world_to_change(path, output):
        dimensions = world.chosen_dimensions(dimension)
        with world.changing(store, dimensions) as change:
            sweep = sweep_of(dimensions, census.selection, batch, jobs)
            outcome = edit_chunks(change, sweep, census.delete_in_chunk)
            if not outcome.kinds:
                batch.fail(_no_match(path, census))
                return
            result = change.commit("minecraft entities", f"before deleting {kinds_text(outcome.kinds)}")
    else:
        outcome = SweepResult()
        result = rewrite_schematic(path, census.selection, dimension, output, edit)
    count, kind = outcome.kinds.total(), "block " if census.of_blocks else ""
    what = f"{count_text(count, f'{kind}entity', f'{kind}entities')}: {kinds_text(outcome.kinds)}"
    facts = {"count": count, "types": dict(outcome.kinds), "chunks": outcome.totals["chunks"]}
    Report(("Deleted", "delete"), what, facts).tell(store, result, as_json)


def _no_match(path: str, census: Census) -> NotFoundError:
    if census.of_blocks:
        return NotFoundError(f"{path}: no block entity matches")
    return NotFoundError(f"{path}: no entity matches", "for chests, signs and the like, add --block-entities")


def _brief(coordinate: float) -> str:
    return f"{coordinate:.1f}".removesuffix(".0")
