"""The options that say how NBT is stored."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import click

from sbtool.commands.options.common import TEXT, Callback
from sbtool.games.minecraft.formats.chunks import COMPRESSION_IDS
from sbtool.games.minecraft.formats.dialects import DIALECTS

_DIALECT = click.Choice(list(DIALECTS))
dialect_option = click.option(
    "--dialect", type=_DIALECT, help="Read FILE in this dialect, in place of detecting it."
)


def storage_options(*dialect_flags: str) -> Callable[[Callback], Callback]:
    """Add the options that are passed together as `storage`."""

    def decorate(function: Callback) -> Callback:
        @click.option(*dialect_flags, "to", type=_DIALECT, help="The dialect to write.")
        @click.option(
            "--compression",
            type=click.Choice(list(COMPRESSION_IDS)),
            help="The compression to write. lz4 is for regions only.",
        )
        @click.option(
            "--header/--no-header", default=None, help="Write the header of a Bedrock level.dat, or not."
        )
        @click.option("--root-name", type=TEXT, metavar="NAME", help="The name to give the root.")
        @functools.wraps(function)
        def with_storage(**arguments: Any) -> Any:
            from sbtool.games.minecraft.documents.rewriting import StorageOptions

            chosen = map(arguments.pop, ("to", "compression", "header", "root_name"))
            return function(storage=StorageOptions(*chosen), **arguments)

        return with_storage

    return decorate
