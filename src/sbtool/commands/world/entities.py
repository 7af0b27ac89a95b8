from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import (
    jobs_option,
    listing_options,
    name_option,
    skip_backups_option,
    type_option,
)
from sbtool.commands.world._area import rect_option, region_option
from sbtool.core.wording import axis_text
from sbtool.ops.starbound.world_listings import entities
from sbtool.output.presenter import print_listing


@subcommand("entities")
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
@click.option("--records", "with_records", is_flag=True, help="In JSON, add each entity's whole record.")
@skip_backups_option
@jobs_option
@listing_options
def command(style: str | None, **arguments: Any) -> None:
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
    if arguments["with_records"] and style not in ("json", "jsonl"):
        raise click.UsageError("--records needs --json, or --format jsonl")
    print_listing(entities(**arguments), style, dict.fromkeys("xy", axis_text))
