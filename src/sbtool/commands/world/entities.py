import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import click

from sbtool.commands._batch import reading, require_match
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import jobs_option, listing_options, name_option, type_option
from sbtool.commands.options.each import skip_backups_option
from sbtool.commands.world._area import rect_option, region_option
from sbtool.commands.world._listing import paged
from sbtool.core.values import Value
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.entity_query import entity_rows
from sbtool.games.starbound.formats.world.keys import ENTITIES, Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.slices import map_slices
from sbtool.output.listing import Pager

_COLUMNS = ("type", "name", "x", "y", "unique_id", "contents")


@click.command("entities", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@name_option
@type_option("object, npc, monster, plant or itemdrop")
@click.option(
    "--unique-id",
    "unique_ids",
    multiple=True,
    metavar="ID",
    help="Only the entity with this unique id. Repeatable.",
)
@region_option
@rect_option
@click.option("--records", is_flag=True, help="In JSON, add each entity's whole record.")
@skip_backups_option
@jobs_option
@listing_options
def command(
    file: str,
    types: tuple[str, ...],
    names: tuple[str, ...],
    unique_ids: tuple[str, ...],
    region: Region | None,
    rect: Rect | None,
    records: bool,
    skip_backups: bool,
    jobs: int | None,
    style: str | None,
) -> None:
    """List objects, creatures and what they hold.

    A filter that is repeated takes any of its values. If the filters leave no entity, the exit code is 1.
    For a folder of worlds, each row starts with its file and world.

    \b
    Examples:
      sbtool world entities garden.world
      sbtool world entities garden.world --type object --name chest --json
      sbtool world entities garden.world --rect 0,96,128,64
      sbtool world entities storage --name teleporter
    """
    if records and style not in ("json", "jsonl"):
        raise click.UsageError("--records needs --json, or --format jsonl")
    filters = types, names, unique_ids, region, rect
    listing = _Listing(*filters, records)
    wording = {"x": _brief, "y": _brief}
    if os.path.isdir(file):
        from sbtool.commands.world._folder import WorldFolder

        WorldFolder(file, jobs, skip_backups).print(
            listing.rows, _COLUMNS, style, wording, "entity" if any(filters) else None
        )
        return
    with reading(open_world(file)) as document:
        world, pager = document.world, Pager.for_stdout(_COLUMNS, style)
        shown = pager.print(
            map_slices(world, paged(listing.start, pager), listing.pairs(world), jobs), wording
        )
        require_match(document, shown, "entity", *filters)


class _Listing(NamedTuple):
    types: tuple[str, ...]
    names: tuple[str, ...]
    unique_ids: tuple[str, ...]
    region: Region | None
    rect: Rect | None
    with_records: bool

    def pairs(self, world: World) -> Iterator[Pair]:
        return world.chosen_pairs(ENTITIES, self.region, self.rect)

    def start(self, world: World) -> Callable[[Iterable[Pair]], Iterator[dict[str, Value]]]:
        def rows(pairs: Iterable[Pair]) -> Iterator[dict[str, Value]]:
            for row, entity in entity_rows(world, pairs, self.types, self.names, self.unique_ids, self.rect):
                record = {"record": entity.to_json()} if self.with_records else {}
                yield {**row, "contents": _contents(row["items"]), **record}

        return rows

    def rows(self, world: World) -> Iterator[dict[str, Value]]:
        return self.start(world)(self.pairs(world))


def _contents(items: list[dict[str, Value]] | None) -> str | None:
    """The stacks of each item added up."""
    totals: Counter[str] = Counter()
    for item in items or ():
        totals[str(item["name"])] += item["count"] if isinstance(item["count"], int) else 1
    return None if items is None else ", ".join(f"{count} {name}" for name, count in totals.items())


def _brief(coordinate: float) -> str:
    return f"{coordinate:.1f}".removesuffix(".0")
