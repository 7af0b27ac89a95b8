from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import click

from sbtool.commands._batch import require_match
from sbtool.commands._command import Command
from sbtool.commands._options import Integers, count_option, listing_options
from sbtool.commands._paths import INPUT_OR_FOLDER
from sbtool.commands.starmade._shared import block_names, config_option, open_starmade
from sbtool.core.errors import NotFoundError, UsageError
from sbtool.core.wildcards import name_matcher
from sbtool.documents.starmade.base import MAIN, Facts, Names, StarMadeDocument, Structure, materials
from sbtool.formats.starmade.config import BlockConfig
from sbtool.output.listing import print_rows

if TYPE_CHECKING:
    from sbtool.formats.starmade.blocks import Selection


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
    entity: str | None,
    counted: str | None,
    config: BlockConfig | None,
    style: str | None,
) -> None:
    """List or count the blocks of a blueprint, region file, template or sector.

    A row has x, y, z, id, orientation, hit points and active; then the name with --config, and the entity
    with --docks or for a sector. If the filters leave no block, the exit code is 1.

    \b
    Examples:
      sbtool starmade blocks Scout --count --docks --config StarMade
      sbtool starmade blocks Scout --id thruster --config StarMade
      sbtool starmade blocks Scout.sment --box 14,14,14,18,18,18 --format csv
    """
    from sbtool.formats.starmade.blocks import Blocks, Selection, count_ids

    with open_starmade(path) as document:
        names = block_names(document, config)
        corners = (tuple(map(min, box[:3], box[3:])), tuple(map(max, box[:3], box[3:]))) if box else None
        selection = Selection(_ids(wanted, names), orientations, active, corners)
        several = docks or document.kind == "sector"
        structures = _structures(document, entity, several)
        named = ["name"] if config else []
        if counted == "id":
            counts = count_ids(ids for structure in structures for ids in structure.ids(selection))
            bill = ({**row, "value": row["id"]} for row in materials(counts, names))
            shown = print_rows(bill, ["id", "count", *named], style)
        elif counted:
            shown = print_rows(_counts(structures, selection, counted), ["value", "count"], style)
        else:
            rows = _rows(structures, selection, names if config else None, several)
            shown = print_rows(rows, [*Blocks._fields, *named, *["entity"] * several], style)
        require_match(document, shown, "block", not selection.is_everything)


def _ids(wanted: Iterable[str], names: Names) -> tuple[int, ...]:
    ids: list[int] = []
    for word in (word.strip() for words in wanted for word in words.split(",")):
        if word.isascii() and word.isdigit() and len(word) < 10:
            ids.append(int(word))
            continue
        matches = name_matcher([word])
        exact = [block_id for block_id, name in names.items() if name.lower() == word.lower()]
        found = exact or [block_id for block_id, name in names.items() if word and matches(name)]
        if not found:
            hint = None if names else "names need --config, with your StarMade folder"
            raise UsageError(f"--id: no block is called {word!r}", hint)
        ids += found
    return tuple(ids)


def _structures(document: StarMadeDocument, entity: str | None, several: bool) -> list[Structure]:
    """The entity that was asked for, and with `several` what is docked to it."""
    every = list(document.structures())
    wanted = (entity or MAIN).replace("\\", "/").strip("/").lower()
    if several and wanted == MAIN:
        return every
    chosen = [
        structure
        for structure in every
        if structure.name.lower() == wanted or (several and structure.name.lower().startswith(f"{wanted}/"))
    ]
    if not chosen:
        raise NotFoundError(
            f"{document.name}: has no entity {entity}", "`sbtool starmade inspect` lists them"
        )
    return chosen


def _counts(structures: Iterable[Structure], selection: Selection, field: str) -> list[Facts]:
    counts: Counter[int] = Counter()
    for structure in structures:
        for blocks in structure.blocks(selection):
            counts.update(getattr(blocks, field).tolist())
    return [{"value": value, "count": count} for value, count in counts.most_common()]


def _rows(
    structures: Iterable[Structure], selection: Selection, names: Names | None, with_entity: bool
) -> Iterator[Facts]:
    for structure in structures:
        for blocks in structure.blocks(selection):
            columns = (column.tolist() for column in blocks)
            # Spelling the row out is faster than zipping its keys, and there are millions.
            for x, y, z, block_id, orientation, hit_points, active in zip(*columns, strict=True):
                row = {
                    "x": x,
                    "y": y,
                    "z": z,
                    "id": block_id,
                    "orientation": orientation,
                    "hit_points": hit_points,
                    "active": active,
                }
                if names is not None:
                    row["name"] = names.get(block_id)
                if with_entity:
                    row["entity"] = structure.name
                yield row
