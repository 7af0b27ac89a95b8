"""Where the names, colours and collisions of materials, mods and liquids come from."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.errors import UsageError
from sbtool.ops.context import Context

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.assets.engine import Engine
    from sbtool.games.starbound.formats.assets.table import TileTable
    from sbtool.games.starbound.formats.world.reader import World

_PROBLEMS_SHOWN = 5


class Assets(NamedTuple):
    """What `--assets`, `--no-assets` and `--engine` ask for."""

    paths: tuple[Path, ...]
    is_off: bool
    engine: Engine | None

    def paths_for(self, world: World) -> list[Path]:
        """The paths given, or else the install that `world` lies in."""
        from sbtool.games.starbound.formats.assets.locate import install_of

        if self.paths and self.is_off:
            raise UsageError("--assets and --no-assets contradict each other")
        save = world.tree.source.path
        install = None if self.paths or self.is_off or save is None else install_of(save)
        return [install] if install else list(self.paths)

    def load(self, ctx: Context, world: World) -> TileTable | None:
        if not (paths := self.paths_for(world)):
            return None
        from sbtool.games.starbound.formats.assets.cache import load_table

        table = load_table(paths, self.engine)
        ctx.warn(*(f"passed over {problem}" for problem in table.problems[:_PROBLEMS_SHOWN]))
        if len(table.problems) > _PROBLEMS_SHOWN:
            ctx.warn(f"passed over {len(table.problems) - _PROBLEMS_SHOWN} more asset files")
        if not table.definitions:
            ctx.warn(f"no material, mod or liquid is defined in {', '.join(map(str, paths))}")
        return table
