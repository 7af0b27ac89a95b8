"""`--assets`, `--without` and `--engine`: the mods that a Starbound save is held against."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.options.common import Callback
from sbtool.commands.options.engine import engine_option
from sbtool.core.errors import UsageError
from sbtool.core.files.source import STDIN
from sbtool.core.wording import count_text
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.output import streams

if TYPE_CHECKING:
    from sbtool.games.starbound.mods.usage.known import KnownNames


class Mods(NamedTuple):
    assets: tuple[Path, ...]
    without: tuple[str, ...]
    engine: Engine | None

    def load(self, saves: Sequence[str], jobs: int | None) -> KnownNames:
        """The mods that were named, or else those of the install that the saves lie in."""
        from sbtool.games.starbound.mods.loading.mod_set import ModChoice
        from sbtool.games.starbound.mods.usage.known import load_known

        known = load_known(ModChoice(self.assets or (_install_of(saves),), self.engine, self.without), jobs)
        for cause in known.unopened:
            streams.warn(f"passed over {cause}")
        if known.stops:
            faults = count_text(known.stops, "fault")
            streams.warn(f"the game will not start with these mods; `sbtool mods check` tells of {faults}")
        return known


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


def _install_of(saves: Sequence[str]) -> Path:
    from sbtool.games.starbound.mods.loading.installs import install_around

    installs = set()
    for save in map(Path, saves):
        # A save that is not there is the first thing to say.
        is_stored = str(save) != STDIN and save.stat()
        if not is_stored or (install := install_around(save)) is None:
            raise UsageError(f"{save}: lies in no Starbound install", "name the game's folder with --assets")
        installs.add(install.resolve())
    if len(installs) > 1:
        raise UsageError("the saves lie in several installs", "name one with --assets")
    return installs.pop()
