"""`--assets`, `--without` and `--engine`: the mods that a Starbound save is held against."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.options.common import Callback
from sbtool.commands.options.engine import engine_option
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.ops.starbound.mod_choice import Mods


def mods_options(assets_help: str) -> Callable[[Callback], Callback]:
    """Add the three options, passed together as `mods`."""

    def decorate(function: Callback) -> Callback:
        @click.option(
            "--assets",
            multiple=True,
            type=FILE_OR_FOLDER,
            metavar="FILE|FOLDER",
            help=f"{assets_help} Repeatable.",
        )
        @click.option(
            "--without",
            multiple=True,
            metavar="MOD",
            help="As if this mod were removed: its name, title, file or Workshop number. Repeatable.",
        )
        @engine_option
        @functools.wraps(function)
        def with_mods(
            *, assets: tuple[Path, ...], without: tuple[str, ...], engine: Engine | None, **arguments: Any
        ) -> Any:
            return function(mods=Mods(assets, without, engine), **arguments)

        return with_mods

    return decorate
