"""What `render` and `export` share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from sbtool.core.errors import NotFoundError
from sbtool.games.starmade.documents.base import StarMadeDocument
from sbtool.games.starmade.documents.blueprint import BlueprintDocument
from sbtool.games.starmade.formats.config import BlockConfig
from sbtool.output import streams
from sbtool.output.escape import printable

if TYPE_CHECKING:
    from sbtool.games.starmade.pictures.appearance import Looks

docks_option = click.option(
    "--docks/--no-docks", default=True, help="With all that is docked, which is the default, or without."
)


def looks_for(config: BlockConfig | None) -> Looks:
    from sbtool.games.starmade.pictures.appearance import block_looks, texture_sheets

    if config and not texture_sheets(config):
        streams.warn(f"{config.path}: found no data/textures/block/Default, so colours are sbtool's own")
    return block_looks(config)


def title_of(document: StarMadeDocument) -> str:
    in_file = document.main.folder.name if isinstance(document, BlueprintDocument) else None
    return printable(in_file or Path(document.name).stem)


def no_blocks(document: StarMadeDocument) -> Exception:
    """The damage that left none, if there is any."""
    return next(iter(document.skipped), NotFoundError(f"{document.name}: has no blocks"))
