from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.minecraft._builds import open_schematic, world_at
from sbtool.commands.minecraft._selecting import BOX, BOX_FORMS, dimension_option
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.errors import NotFoundError, UsageError
from sbtool.core.wording import count_text
from sbtool.games.minecraft.blocks.selection import Box
from sbtool.games.minecraft.schematics.kinds import TARGETS, target_for
from sbtool.output import streams

if TYPE_CHECKING:
    from sbtool.games.minecraft.schematics.model import Build


@click.command("convert", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="SCHEMATIC|WORLD")
@writes_file
@click.option("--to", "wanted", type=click.Choice(TARGETS), help="Default: by the extension of the output.")
@click.option("--box", type=BOX, help=f"Take only this: {BOX_FORMS}. A world needs one.")
@dimension_option
@click.option("--no-air", is_flag=True, help="Leave the air out of a structure, so that it clears nothing.")
def command(
    path: str, output: Output, wanted: str | None, box: Box | None, dimension: str | None, no_air: bool
) -> None:
    """Write a schematic or a box of a world as a schematic of any kind, or as a 3D model.

    The kinds are Sponge 2 and 3 (.schem), Litematica's (.litematic) and the game's structures (.nbt). Blocks,
    block entities and entities carry over as they are, for the same release of the game. A .schem is version
    3 from 1.20.4 on, unless --to says otherwise. Numeric blocks and Bedrock's names are refused.

    A .glb is a glTF model with the shapes and colours of `render`, and can be made of any blocks.

    \b
    Examples:
      sbtool minecraft convert cottage.litematic -o house.schem
      sbtool minecraft convert cottage.schem --to sponge2 -o older.schem
      sbtool minecraft convert cottage.schem --no-air -o house.nbt
      sbtool minecraft convert survival --box 0,60,0,20,70,12 -o home.litematic
      sbtool minecraft convert cottage.litematic -o house.glb
    """
    from sbtool.games.minecraft.bedrock.blocks.world import BedrockWorld
    from sbtool.games.minecraft.blocks.cutting import cut_out
    from sbtool.games.minecraft.schematics import converting

    target = target_for(output.path or "", wanted)
    if no_air and target != "structure":
        raise click.UsageError("--no-air is for a structure; the other kinds store every cell")
    if target == "glb":
        _write_model(path, output, box, dimension)
        return
    warnings: list[str] = []
    with Batch() as batch:
        if world := world_at(path):
            if isinstance(world, BedrockWorld):
                hint = "sbtool has no table of the game's names; a structure block saves a .mcstructure"
                raise UsageError(
                    f"{path}: its blocks have Bedrock's names, and a schematic needs Java's", hint
                )
            destination = output.destination()
            cut = cut_out(
                world.dimension(dimension), _required(box, path), batch.fail, target.startswith("sponge")
            )
            build = converting.build_of_chunks(*cut, path, warnings)
            build = build._replace(
                name=Path(path).resolve().name if output.is_stdout else destination.path.stem
            )
        else:
            with open_schematic(path, box, dimension, with_things=True) as (source, schematic):
                destination = output.apart_from(source)
                build = converting.build_to_convert(schematic, warnings)
        target = converting.chosen_target(target, build)
        written = converting.converted(build, target, path, warnings, not no_air).write(destination)
        for warning in warnings:
            streams.warn(warning)
        output.report(written, f"{target}, {_contents(build)}")


def _required(box: Box | None, world: str) -> Box:
    if box is None:
        raise UsageError(f"{world}: is a world", "say which part of it to take with --box")
    return box


def _write_model(path: str, output: Output, box: Box | None, dimension: str | None) -> None:
    from sbtool.games.minecraft.blocks.cutting import cut_out
    from sbtool.games.minecraft.pictures.models import node_of
    from sbtool.pictures.voxels.gltf import triangle_count, write_glb

    with Batch() as batch:
        if world := world_at(path):
            destination, chosen = output.destination(), world.dimension(dimension)
            build = cut_out(chosen, _required(box, path), batch.fail).build
            node = node_of(build.parts, chosen.numeric_names, Path(path).resolve().name)
        else:
            with open_schematic(path, box, dimension, with_things=False) as (source, schematic):
                destination = output.apart_from(source)
                node = node_of(schematic.build.parts, {}, schematic.build.name or "schematic")
        if not node.surface:
            raise NotFoundError(f"{path}: has no blocks to make a model of")
        output.report(
            write_glb(destination, [node]), f"glb, {count_text(triangle_count([node]), 'triangle')}"
        )


def _contents(build: Build) -> str:
    from sbtool.games.minecraft.schematics.model import material_list

    counts = (
        count_text(material_list(build.parts).total(), "block"),
        count_text(sum(len(part.block_entities) for part in build.parts), "block entity", "block entities"),
        count_text(sum(len(part.entities) for part in build.parts), "entity", "entities"),
    )
    return ", ".join(("{} x {} x {}".format(*build.size), *counts))
