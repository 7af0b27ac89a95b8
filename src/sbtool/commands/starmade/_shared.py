"""Opening a StarMade file, and naming its blocks."""

from __future__ import annotations

from contextlib import AbstractContextManager

import click

from sbtool.commands._batch import reading
from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.options.common import Callback
from sbtool.documents.detect import open_as
from sbtool.games.starmade.documents.base import Names, StarMadeDocument
from sbtool.games.starmade.formats.config import BlockConfig, load_config


def open_starmade(path: str) -> AbstractContextManager[StarMadeDocument]:
    return reading(open_as(path, StarMadeDocument, "a StarMade file"))  # type: ignore[type-abstract]


def config_option(function: Callback) -> Callback:
    """Add `--config`, passed as a `BlockConfig` or None."""
    return click.option(
        "--config",
        type=FILE_OR_FOLDER,
        metavar="FOLDER",
        callback=lambda ctx, param, path: (
            None if path is None or ctx.resilient_parsing else load_config(path)
        ),
        help="Your StarMade folder, for the names of blocks.",
    )(function)


def block_names(document: StarMadeDocument, config: BlockConfig | None) -> Names:
    stock = {block.id: block.name for block in config.blocks.values()} if config else {}
    return {**stock, **document.mod_names()}
