"""The options for assets, and those of the commands that change an area."""

import click

from sbtool.commands.base.paths import OUTPUT
from sbtool.commands.options.common import Decorator, bundled, report_option, stacked, unchecked_option
from sbtool.commands.options.mods import assets_option, engine_option
from sbtool.commands.options.output import FORCE_HELP, IN_PLACE_HELP, output_options
from sbtool.ops.starbound.assets import Assets

assets_options = bundled(
    "assets",
    Assets,
    assets=assets_option(
        "Take names and colours from this pak, mod folder, folder of mods or game folder. Repeatable. "
        "Default: the game folder that FILE lies in."
    ),
    no_assets=click.option(
        "--no-assets", is_flag=True, help="Do not read the game folder that FILE lies in."
    ),
    engine=engine_option,
)


def area_options(force_help: str = FORCE_HELP) -> Decorator:
    """Add `preview`, `assets` and `output`."""
    description = "Draw the result there, also in a dry run."
    preview = click.option("--preview", type=OUTPUT, metavar="FILE.png", help=description)
    output = output_options(IN_PLACE_HELP, with_json=False, force_help=force_help)
    return stacked(preview, assets_options, unchecked_option, report_option, output)
