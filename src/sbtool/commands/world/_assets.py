"""`--assets`: where the names and colours of materials, mods and liquids come from."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.options.common import Callback
from sbtool.commands.options.engine import engine_option
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.games.starbound.formats.world.reader import World
from sbtool.output import streams

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.assets.table import TileTable

_PROBLEMS_SHOWN = 5


class Assets(NamedTuple):
    paths: tuple[Path, ...]
    is_off: bool
    engine: Engine | None = None

    def load(self, world: World) -> TileTable | None:
        """The table of the paths given, or else of the install that `world` lies in."""
        from sbtool.games.starbound.formats.assets.locate import install_of

        save = world.tree.source.path
        install = None if self.paths or self.is_off or save is None else install_of(save)
        paths = [install] if install else list(self.paths)
        return _load(paths, self.engine) if paths else None


def assets_options(function: Callback) -> Callback:
    """Add `--assets`, `--no-assets` and `--engine`, passed together as `assets`."""

    @click.option(
        "--assets",
        "asset_paths",
        multiple=True,
        type=FILE_OR_FOLDER,
        metavar="FILE|FOLDER",
        help="Take names and colours from this pak, mod folder, folder of mods or game folder. Repeatable. "
        "Default: the game folder that FILE lies in.",
    )
    @click.option("--no-assets", is_flag=True, help="Do not read the game folder that FILE lies in.")
    @engine_option
    @functools.wraps(function)
    def with_assets(
        *, asset_paths: tuple[Path, ...], no_assets: bool, engine: Engine | None, **arguments: Any
    ) -> Any:
        if asset_paths and no_assets:
            raise click.UsageError("--assets and --no-assets contradict each other")
        return function(assets=Assets(asset_paths, no_assets, engine), **arguments)

    return with_assets


def _load(paths: list[Path], engine: Engine | None) -> TileTable:
    from sbtool.games.starbound.formats.assets.cache import load_table

    table = load_table(paths, engine)
    for problem in table.problems[:_PROBLEMS_SHOWN]:
        streams.warn(f"passed over {problem}")
    if len(table.problems) > _PROBLEMS_SHOWN:
        streams.warn(f"passed over {len(table.problems) - _PROBLEMS_SHOWN} more asset files")
    if not table.definitions:
        streams.warn(f"no material, mod or liquid is defined in {', '.join(map(str, paths))}")
    return table
