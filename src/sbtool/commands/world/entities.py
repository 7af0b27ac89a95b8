import click

from sbtool.commands._batch import reading
from sbtool.commands._options import INPUT, listing_options
from sbtool.commands.world._area import rect_option, region_option
from sbtool.core.values import Value
from sbtool.documents.starbound.opening import open_world
from sbtool.formats.starbound.world.area import Rect
from sbtool.formats.starbound.world.entity_query import entity_rows
from sbtool.formats.starbound.world.keys import Region
from sbtool.output.listing import print_rows

_COLUMNS = ("type", "name", "x", "y", "unique_id", "contents")


@click.command("entities")
@click.argument("file", type=INPUT)
@click.option(
    "--type", "types", multiple=True, help="Only this type: object, npc, monster, plant, itemdrop, ..."
)
@click.option(
    "--name", "names", multiple=True, help="Only names that contain this, or fit it if it has * or ?."
)
@click.option("--unique-id", "unique_ids", multiple=True, help="Only the entity with this unique id.")
@region_option
@rect_option
@click.option("--records", is_flag=True, help="In JSON, add each entity's whole record.")
@listing_options
def command(
    file: str,
    types: tuple[str, ...],
    names: tuple[str, ...],
    unique_ids: tuple[str, ...],
    region: Region | None,
    rect: Rect | None,
    records: bool,
    style: str | None,
) -> None:
    """List objects, creatures and what they hold.

    --type, --name and --unique-id can be repeated, and then take any of their values.

    \b
    Examples:
      sbtool world entities garden.world
      sbtool world entities garden.world --type object --name chest --json
      sbtool world entities garden.world --rect 0,96,128,64
    """
    with reading(open_world(file)) as document:
        rows = (
            {**row, "contents": _contents(row["items"]), **({"record": entity.to_json()} if records else {})}
            for row, entity in entity_rows(document.world, types, names, unique_ids, region, rect)
        )
        print_rows(rows, _COLUMNS, style, {"x": _brief, "y": _brief})


def _contents(items: list[dict[str, Value]] | None) -> str | None:
    return None if items is None else ", ".join(f"{item['count']} {item['name']}" for item in items)


def _brief(coordinate: float) -> str:
    return f"{coordinate:.1f}".removesuffix(".0")
