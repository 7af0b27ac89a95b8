from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.writing import Output, writes_file
from sbtool.commands.starmade._drawing import docks_option, looks_for, no_blocks, title_of
from sbtool.commands.starmade._shared import config_option, open_starmade
from sbtool.core.wording import count_text
from sbtool.games.starmade.formats.config import BlockConfig


@click.command("export", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@writes_file
@docks_option
@config_option
def command(path: str, output: Output, docks: bool, config: BlockConfig | None) -> None:
    """Write a blueprint, region file or template as a 3D model.

    The model is binary glTF (.glb), for Blender, game engines and web viewers. It has a node for each entity
    and the shapes and colours of the blocks, without hidden faces. A block is one metre wide.

    \b
    Examples:
      sbtool starmade export Scout -o ship.glb
      sbtool starmade export Scout.sment --no-docks -o hull.glb
    """
    from sbtool.games.starmade.pictures.nodes import nodes_of
    from sbtool.pictures.voxels.gltf import triangle_count, write_glb

    if Path(output.path or "").suffix.lower() not in ("", ".glb"):
        raise click.UsageError(f"the model is a .glb, so it cannot be named {output.path}")
    with open_starmade(path) as document:
        destination = output.apart_from(document.source)
        nodes = nodes_of(document.assembled(docks), looks_for(config), title_of(document))
        triangles = triangle_count(nodes)
        if not triangles:
            raise no_blocks(document)
        detail = f"{count_text(len(nodes), 'entity', 'entities')}, {count_text(triangles, 'triangle')}"
        output.report(write_glb(destination, nodes), detail)
