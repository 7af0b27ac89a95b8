"""The arguments and options that say which mods are meant."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.options.common import Callback
from sbtool.commands.options.mods import mods_options
from sbtool.games.starbound.mods.loading.installs import find_install, meant_by
from sbtool.games.starbound.mods.loading.mod_set import ModChoice
from sbtool.ops.starbound.mod_choice import Mods
from sbtool.output import streams

#: For the commands that take a save.
save_mods_options = mods_options(
    "The game's folder, a folder of mods, a mod's folder or a pak. Default: the install that SAVE lies in."
)


def set_options(function: Callback) -> Callback:
    """Add `[PATH]...`, `--assets`, `--without` and `--engine`, passed together as `choice`."""

    @click.argument("paths", nargs=-1, type=FILE_OR_FOLDER, metavar="[PATH]...")
    @mods_options("One more PATH.")
    @functools.wraps(function)
    def with_choice(*, paths: Sequence[Path], mods: Mods, **arguments: Any) -> Any:
        chosen = tuple(map(meant_by, [*mods.assets, *paths]))
        if not chosen:
            chosen = (find_install(),)
            streams.say(f"Using the mods of {chosen[0]}")
        return function(choice=ModChoice(chosen, mods.engine, mods.without), **arguments)

    return with_choice
