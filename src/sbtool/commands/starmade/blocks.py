from __future__ import annotations

import click

from sbtool.commands._batch import require_match
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import Integers, count_option, listing_options
from sbtool.commands.starmade._shared import block_names, config_option, open_starmade
from sbtool.games.starmade.documents.base import materials
from sbtool.games.starmade.documents.block_query import block_rows, chosen_structures, count_values, ids_named
from sbtool.games.starmade.formats.config import BlockConfig
from sbtool.output.listing import print_rows


@click.command("blocks", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@click.option(
    "--id",
    "wanted",
    multiple=True,
    metavar="ID|NAME",
    help="Only these blocks: ids with commas between them or, with --config, part of a name. Repeatable.",
)
@click.option(
    "--box",
    type=Integers("X1,Y1,Z1,X2,Y2,Z2"),
    help="Only blocks between these two corners, both included.",
)
@click.option(
    "--orientation",
    "orientations",
    type=click.IntRange(0, 31),
    multiple=True,
    metavar="N",
    help="Only blocks turned this way. Repeatable.",
)
@click.option("--active/--inactive", default=None, help="Only blocks that are switched on, or off.")
@click.option("--docks", is_flag=True, help="Include docked entities, each in its own coordinates.")
@click.option("--placed", is_flag=True, help="Include docked entities, all in the main one's coordinates.")
@click.option(
    "--entity", metavar="NAME", help="One dock, such as ATTACHED_0/ATTACHED_1, or one entity of a sector."
)
@count_option("blocks", "id", type=click.Choice(["id", "orientation", "hit_points", "active"]))
@config_option
@listing_options
def command(
    path: str,
    wanted: tuple[str, ...],
    box: tuple[int, ...] | None,
    orientations: tuple[int, ...],
    active: bool | None,
    docks: bool,
    placed: bool,
    entity: str | None,
    counted: str | None,
    config: BlockConfig | None,
    style: str | None,
) -> None:
    """List or count the blocks of a blueprint, region file, template or sector.

    A row has x, y, z, id, orientation, hit points and active; then the name with --config, and the entity
    with --docks, with --placed or for a sector. If the filters leave no block, the exit code is 1.

    \b
    Examples:
      sbtool starmade blocks Scout --count --docks --config StarMade
      sbtool starmade blocks Scout --placed --format csv
      sbtool starmade blocks Scout --id thruster --config StarMade
      sbtool starmade blocks Scout.sment --box 14,14,14,18,18,18 --format csv
    """
    from sbtool.games.starmade.formats.blocks import BlockFilter, Blocks, count_ids

    with open_starmade(path) as document:
        names = block_names(document, config)
        corners = (tuple(map(min, box[:3], box[3:])), tuple(map(max, box[:3], box[3:]))) if box else None
        selection = BlockFilter(ids_named(wanted, names), orientations, active, corners)
        several = docks or placed or document.kind == "sector"
        structures = chosen_structures(document, entity, several, placed)
        named = ["name"] if config else []
        if counted == "id":
            counts = count_ids(ids for structure in structures for ids in structure.ids(selection))
            bill = ({**row, "value": row["id"]} for row in materials(counts, names))
            shown = print_rows(bill, ["id", "count", *named], style)
        elif counted:
            shown = print_rows(count_values(structures, selection, counted), ["value", "count"], style)
        else:
            rows = block_rows(structures, selection, names if config else None, several)
            shown = print_rows(rows, [*Blocks._fields, *named, *(["entity"] if several else [])], style)
        require_match(document, shown, "block", not selection.is_everything)
