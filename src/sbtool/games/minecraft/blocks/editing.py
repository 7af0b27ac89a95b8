"""Making one edit to every selected chunk."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator

from sbtool.core.damage import OnDamage
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.selection import Area, Selection
from sbtool.games.minecraft.blocks.sweep import Sweep, visit_chunks
from sbtool.games.minecraft.blocks.sweep_result import SweepResult, gather
from sbtool.games.minecraft.blocks.world import Dimension, WorldChange, WorldPatch

#: Changes a chunk, and says what it changed. Without any `kinds`, the chunk keeps its stored bytes.
Edit = Callable[[Dimension, Chunk], SweepResult]


def edit_chunks(change: WorldChange, sweep: Sweep, edit: Edit) -> SweepResult:
    """A chunk that turns out to be damaged, even halfway through its edit, is left as it is."""
    return gather(change, sweep.regions(functools.partial(_edit_area, edit, sweep.selection)))


def _edit_area(
    edit: Edit, selection: Selection, dimension: Dimension, area: Area, on_damage: OnDamage
) -> tuple[WorldPatch, SweepResult]:
    whole = SweepResult()

    def edited() -> Iterator[Chunk]:
        visits = visit_chunks(dimension, area, selection, lambda one: (one, edit(dimension, one)), on_damage)
        for chunk, outcome in visits:
            whole.add(outcome)
            if outcome.kinds:
                whole.totals["chunks"] += 1
                yield chunk

    return dimension.patch_with_edits(area, edited()), whole
