"""Opening what `convert` and `render` take: a schematic, or a world."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from sbtool.core.errors import NotFoundError, UsageError
from sbtool.core.files.source import STDIN, Source

if TYPE_CHECKING:
    from sbtool.games.minecraft.blocks.selection import Box
    from sbtool.games.minecraft.blocks.world import World
    from sbtool.games.minecraft.schematics.files import Schematic


def world_at(path: str) -> World | None:
    """None for a file that may be a schematic."""
    from sbtool.games.minecraft.worlds.opening import find_world, open_world

    return None if path == STDIN else open_world(path) if os.path.isdir(path) else find_world(path)


def refuse_other_kinds(source: Source) -> None:
    """Say what a file is, if it is not NBT at all."""
    from sbtool.documents.detect import identify, wrong_kind
    from sbtool.games.minecraft.documents.file import NbtDocument

    if not isinstance(document := identify(source), NbtDocument):
        raise wrong_kind(document, "a Minecraft world or schematic") from None


@contextmanager
def open_schematic(
    path: str, box: Box | None, dimension: str | None, with_things: bool
) -> Iterator[tuple[Source, Schematic]]:
    """Its build is cut down to the box."""
    from sbtool.games.minecraft.documents.file import NbtDocument
    from sbtool.games.minecraft.documents.opening import open_minecraft
    from sbtool.games.minecraft.schematics.files import schematic_of

    if dimension is not None:
        raise UsageError(f"{path}: is no world, so --dimension does not apply")
    with open_minecraft(path) as document:
        if not isinstance(document, NbtDocument):
            raise UsageError(f"{document.name}: a region cannot come from a pipe", "name its file")
        schematic = schematic_of(document.file, document.name, with_things)
        yield document.source, schematic if box is None else _cut_down(schematic, box)


def _cut_down(schematic: Schematic, box: Box) -> Schematic:
    from sbtool.games.minecraft.schematics.reshaping import cropped

    build = cropped(schematic.build, box.low, box.high)
    if not build.parts:
        hint = "positions count from its lowest corner, and its size is {} x {} x {}"
        raise NotFoundError(
            f"{schematic.file_name}: the box lies outside it", hint.format(*schematic.build.size)
        )
    return schematic._replace(build=build)
