from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.minecraft._builds import world_at
from sbtool.commands.minecraft._selecting import at_option, dimensions_option, selection_options
from sbtool.commands.minecraft._shared import sweep_of, whole_schematic
from sbtool.commands.options.common import count_option, jobs_option, listing_options
from sbtool.core.errors import NotFoundError
from sbtool.core.values import Value
from sbtool.games.minecraft.blocks.selection import Point, Selection
from sbtool.output import streams
from sbtool.output.listing import is_table, print_rows
from sbtool.output.summary import print_summary

if TYPE_CHECKING:
    from sbtool.games.minecraft.blocks.counting import Row, Search

_COLUMNS = ("x", "y", "z", "name", "properties")


@click.command("blocks", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="WORLD|SCHEMATIC")
@click.option(
    "--name",
    "names",
    multiple=True,
    metavar="NAME",
    help="Only names with this word in them, or that fit minecraft:stone, *_ore, lever[powered=true]"
    " or 35:14. Repeatable.",
)
@at_option("Show the block here, with its block entity and the file and chunk that hold it.")
@count_option("blocks", "name", type=click.Choice(["name", "state"]))
@dimensions_option
@selection_options
@jobs_option
@listing_options
def command(
    path: str,
    names: tuple[str, ...],
    at: Point | None,
    counted: str | None,
    dimension: str | None,
    selection: Selection,
    jobs: int | None,
    style: str | None,
) -> None:
    """Count or list blocks, or show the one at a position.

    Air is left out unless --name asks for it. Before 1.13 a block is ID:DATA; a Forge world also knows its
    name. The count of a schematic is its material list. If the filters leave no block, the exit code is 1.

    \b
    Examples:
      sbtool minecraft blocks valley --count
      sbtool minecraft blocks valley --name diamond_ore --box 0,0,31,31
      sbtool minecraft blocks valley --at 3,64,5 --json
    """
    from sbtool.games.minecraft.blocks.counting import Search
    from sbtool.games.minecraft.blocks.patterns import NUMERIC_HINT, BlockPattern

    if at:
        if names or counted or not selection.is_everything:
            raise click.UsageError("--at shows one block, and takes no filter and no --count")
        _show(_block_at(path, at, dimension), style)
        return
    search = Search(BlockPattern(names, in_part=True), selection, by_state=counted == "state")
    with Batch() as batch:
        rows, more = _search(path, search, bool(counted), dimension, selection, batch, jobs)
        columns = [*(("value", "count") if counted else _COLUMNS), *more]
        shown = print_rows(rows, columns, style, {"properties": _pairs})
        if not shown and (names or not selection.is_everything):
            batch.fail(
                NotFoundError(f"{path}: no block matches", NUMERIC_HINT if search.met_numbers else None)
            )
        elif search.met_numbers:
            streams.warn(f"some chunks could not match: {NUMERIC_HINT}")


def _search(
    path: str,
    search: Search,
    counts: bool,
    dimension: str | None,
    selection: Selection,
    batch: Batch,
    jobs: int | None,
) -> tuple[Iterable[Row], list[str]]:
    """The rows, and the columns that only some worlds have."""
    from sbtool.games.minecraft.blocks.counting import count_rows

    world = world_at(path)
    if world is None:
        with whole_schematic(path, selection, dimension, with_things=False) as (_, schematic):
            search.meet(schematic.is_numeric, {})
            parts = schematic.parts
            return count_rows(search.count_parts(parts), {}) if counts else search.list_parts(parts), []
    dimensions = world.chosen_dimensions(dimension)
    sweep = sweep_of(dimensions, selection, batch, jobs)
    names = dimensions[0].numeric_names if dimensions else {}
    more = ["known_as"] if names else []
    if counts:
        return count_rows(search.count_world(sweep), names), more
    return search.list_world(sweep), [*more, "dimension"] if dimensions[1:] else more


def _block_at(path: str, point: Point, dimension: str | None) -> Row:
    from sbtool.games.minecraft.blocks.inspecting import block_in_schematic, block_in_world

    if world := world_at(path):
        return block_in_world(world.dimension(dimension), point)
    with whole_schematic(path, Selection(), dimension) as (source, schematic):
        return block_in_schematic(source.name, schematic.parts, point)


def _show(row: Row, style: str | None) -> None:
    from sbtool.games.minecraft.formats.plain_json import to_plain

    row = to_plain(row)
    if is_table(style):
        facts = {key: value for key, value in row.items() if key not in ("x", "y", "z", "name")}
        print_summary("{x},{y},{z}: {name}".format_map(row), facts)
    else:
        print_rows([row], list(row), style)


def _pairs(properties: dict[str, Value]) -> str:
    return ",".join(f"{key}={value}" for key, value in properties.items())
