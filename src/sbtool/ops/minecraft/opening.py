"""Opening a world or a schematic, going through it, and summing up what was found."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError, NotFoundError, UsageError
from sbtool.core.files.source import STDIN, Source
from sbtool.core.wording import first_few
from sbtool.games.minecraft.blocks.selection import Box, Selection
from sbtool.games.minecraft.blocks.sweep import Sweep
from sbtool.games.minecraft.blocks.world import Dimension, World
from sbtool.games.minecraft.worlds.opening import find_world, open_world
from sbtool.ops.context import Context

if TYPE_CHECKING:
    from sbtool.games.minecraft.schematics.files import Schematic

_KINDS_SHOWN = 6


def world_at(path: str) -> World | None:
    """The world at `path`, or None for a file that may be a schematic."""
    return None if path == STDIN else open_world(path) if os.path.isdir(path) else find_world(path)


def sweep_of(ctx: Context, dimensions: Sequence[Dimension], selection: Selection) -> Sweep:
    return Sweep(dimensions, selection, ctx.fail, ctx.jobs, ctx.tracked)


def kinds_text(kinds: Counter[str]) -> str:
    counted = [f"{count:,} {name or 'without an id'}" for name, count in kinds.most_common()]
    return first_few(counted, _KINDS_SHOWN)


@contextmanager
def open_schematic(
    path: str, selection: Selection, dimension: str | None, with_things: bool = True
) -> Iterator[tuple[Source, Schematic]]:
    from sbtool.games.minecraft.schematics.files import read_schematic

    with Source.open(path) as source:
        try:
            schematic = read_schematic(source, with_things)
        except FormatError:
            from sbtool.documents.detect import identify, wrong_kind
            from sbtool.games.minecraft.documents.file import NbtDocument

            if not isinstance(document := identify(source), NbtDocument):
                raise wrong_kind(document, "a Minecraft world or schematic") from None
            raise
        if dimension or selection.asks_of_chunks:
            raise UsageError(f"{source.name}: is a schematic, which has no dimensions and no chunks")
        yield source, schematic


@contextmanager
def open_cropped(
    path: str, box: Box | None, dimension: str | None, with_things: bool
) -> Iterator[tuple[Source, Schematic]]:
    """Open a schematic, with its build cut down to the box."""
    from sbtool.games.minecraft.documents.file import NbtDocument
    from sbtool.games.minecraft.documents.opening import open_minecraft
    from sbtool.games.minecraft.schematics.files import schematic_of
    from sbtool.games.minecraft.schematics.reshaping import cropped

    if dimension is not None:
        raise UsageError(f"{path}: is no world, so --dimension does not apply")
    with open_minecraft(path) as document:
        if not isinstance(document, NbtDocument):
            raise UsageError(f"{document.name}: a region cannot come from a pipe", "name its file")
        whole = schematic_of(document.file, document.name, with_things)
        build = whole.build if box is None else cropped(whole.build, box.low, box.high)
        if box and not build.parts:
            hint = "positions count from its lowest corner, and its size is {} x {} x {}"
            raise NotFoundError(f"{whole.file_name}: the box lies outside it", hint.format(*whole.build.size))
        yield document.source, whole._replace(build=build)
