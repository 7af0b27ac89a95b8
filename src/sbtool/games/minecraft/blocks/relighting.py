"""Editing blocks, and dropping the stored light of the chunks nearby that the change may light or shade."""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
from collections.abc import Iterator

import numpy as np

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.games.minecraft.blocks.cells import Mask
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.selection import SIDE, Area, Position, Selection
from sbtool.games.minecraft.blocks.sweep import Edit, Piece, Sweep, SweepResult, edited_chunks, gather
from sbtool.games.minecraft.blocks.world import AddPatch, Dimension, WorldPatch
from sbtool.games.minecraft.schematics.model import Block

#: In `totals`: chunks that lost their light, and nothing else.
RELIT = "relit_chunks"
#: The most steps that light takes from its source.
_REACH = 14
_AROUND = [step for step in itertools.product((-1, 0, 1), repeat=2) if step != (0, 0)]
_PLAIN_SOLID = re.compile(
    r"minecraft:(?:(?!\w*redstone)\w+_(?:ore|planks|log|wood|wool|concrete|terracotta|bricks)|\w*sandstone"
    r"|(?:cobble|black|end_)?stone|(?:cobbled_)?deepslate|granite|diorite|andesite|tuff|dirt|grass_block|sand"
    r"|gravel|clay|netherrack|basalt|obsidian|bedrock|(?:coal|iron|gold|diamond|emerald|lapis)_block)"
)


def may_change_light(old: Block, new: Block) -> bool:
    """Whether it may, as far as is known: one plain solid block in the place of another does not."""
    return not (_PLAIN_SOLID.fullmatch(old.name) and _PLAIN_SOLID.fullmatch(new.name))


def chunks_in_reach(position: Position, changed: Mask) -> set[Position]:
    """The neighbours of a chunk that light can get to from the masked blocks of one of its sections."""
    # By direction along one axis, the steps from each changed column into the next chunk.
    zs, xs = ({-1: axis + 1, 0: 0 * axis, 1: SIDE - axis} for axis in np.nonzero(changed.any(axis=0)))
    near = [(dx, dz) for dx, dz in _AROUND if (xs[dx] + zs[dz] <= _REACH).any()]
    return {(position[0] + dx, position[1] + dz) for dx, dz in near}


def edit_blocks(add: AddPatch, sweep: Sweep, edit: Edit) -> SweepResult:
    """As `edit_chunks`, for an edit that tells of the chunks in its reach."""
    selection = sweep.selection
    pieces = [
        Piece(number, area, reports_region=selection.reaches(area))
        for number, dimension in enumerate(sweep.dimensions)
        for area in dimension.areas()
        if selection.reaches(Area(_wider(area.xs), _wider(area.zs)))
    ]
    return gather(add, sweep.run(functools.partial(_edit_area, edit, selection), pieces, large_results=True))


def _edit_area(
    edit: Edit, selection: Selection, dimension: Dimension, area: Area, on_damage: OnDamage
) -> tuple[WorldPatch, SweepResult]:
    whole, across = SweepResult(), SweepResult()
    # A region is stored by one worker, which finds out for itself what happens just over its border.
    for strip in filter(selection.reaches, _border_of(area) if dimension.has_stored_light else ()):
        for _ in edited_chunks(edit, selection, dimension, strip, lambda error: None, across):
            pass

    def chunks() -> Iterator[Chunk]:
        done = set()
        for chunk in edited_chunks(edit, selection, dimension, area, on_damage, whole):
            done.add(chunk.position)
            yield chunk
        stale = (whole.in_reach | across.in_reach) - done
        whole.in_reach.clear()
        for chunk in dimension.chunks(area) if stale else ():
            # A damaged neighbour is no part of this edit.
            is_relit = False
            with contextlib.suppress(FormatError):
                is_relit = chunk.position in stale and chunk.forget_light()
            if is_relit:
                whole.totals[RELIT] += 1
                yield chunk

    return dimension.patch_with_edits(area, chunks()), whole


def _wider(axis: range) -> range:
    return range(axis.start - 1, axis.stop + 1)


def _border_of(area: Area) -> list[Area]:
    """The chunks around an area, as four strips and four corners."""

    def beside(axis: range, direction: int) -> range:
        return (range(axis.start - 1, axis.start), axis, range(axis.stop, axis.stop + 1))[direction + 1]

    return [Area(beside(area.xs, dx), beside(area.zs, dz)) for dx, dz in _AROUND]
