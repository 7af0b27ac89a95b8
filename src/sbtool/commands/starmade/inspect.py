from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import json_option, path_argument
from sbtool.commands.starmade import config_option
from sbtool.commands.starmade._report import print_report
from sbtool.games.starmade.documents.compact_json import iter_compact_json
from sbtool.ops.starmade.files import inspect
from sbtool.output import streams


@subcommand("inspect")
@path_argument
@config_option
@click.option("--full", "show_all", is_flag=True, help="Show every row of long lists.")
@json_option
def command(show_all: bool, as_json: bool, **arguments: Any) -> None:
    """Describe a blueprint, entity, template, region file or sector export.

    For a blueprint: its size alone and with its docks, materials, controllers, where each dock is, and
    whether its blocks agree with its manifest. Login addresses and faction passwords are never shown.

    \b
    Examples:
      sbtool starmade inspect Scout --config StarMade
      sbtool starmade inspect Scout.sment --json
      sbtool starmade inspect ENTITY_SHIP_Scout.ent
    """
    with inspect(**arguments) as (title, details):
        if as_json:
            streams.write_text(iter_compact_json(details))
        else:
            print_report(title, details, show_all)
