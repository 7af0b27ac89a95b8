"""The options for assets, and those of the commands that change an area."""

import functools
from pathlib import Path
from typing import Any

import click

from sbtool.commands.base.paths import FILE_OR_FOLDER, OUTPUT
from sbtool.commands.options.common import Callback, dry_run_option, report_option, unchecked_option
from sbtool.commands.options.engine import engine_option
from sbtool.commands.options.output import IN_PLACE_HELP
from sbtool.ops.output import Output
from sbtool.ops.starbound.assets import Assets


def assets_options(function: Callback) -> Callback:
    """Add `--assets`, `--no-assets` and `--engine`, passed together as `assets`."""

    @click.option(
        "--assets",
        multiple=True,
        type=FILE_OR_FOLDER,
        metavar="FILE|FOLDER",
        help="Take names and colours from this pak, mod folder, folder of mods or game folder. Repeatable. "
        "Default: the game folder that FILE lies in.",
    )
    @click.option("--no-assets", is_flag=True, help="Do not read the game folder that FILE lies in.")
    @engine_option
    @functools.wraps(function)
    def with_assets(*, assets: tuple[Path, ...], no_assets: bool, engine: Any, **arguments: Any) -> Any:
        return function(assets=Assets(assets, no_assets, engine), **arguments)

    return with_assets


def area_options(force_help: str = "Replace output that already exists.") -> Callback:
    """Add `preview`, `assets` and `output`. Here `--force` has a use without `-o` too."""

    def decorate(function: Callback) -> Callback:
        @click.option(
            "--preview", type=OUTPUT, metavar="FILE.png", help="Draw the result there, also in a dry run."
        )
        @assets_options
        @unchecked_option
        @report_option
        @click.option("-o", "--output", type=OUTPUT, metavar="FILE", help=IN_PLACE_HELP)
        @click.option("--force", is_flag=True, help=force_help)
        @dry_run_option
        @functools.wraps(function)
        def with_output(*, output: str | None, force: bool, **arguments: Any) -> Any:
            return function(output=Output(output, force), **arguments)

        return with_output

    return decorate
