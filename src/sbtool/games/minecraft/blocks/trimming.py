"""Deleting whole chunks, which the game generates anew if a player comes near."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError, LimitError
from sbtool.core.gc_pause import CollectorPause
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.selection import Area, Position, Selection
from sbtool.games.minecraft.blocks.sweep import Sweep, SweepResult, gather
from sbtool.games.minecraft.blocks.world import AddPatch, Dimension, WorldPatch
from sbtool.games.minecraft.formats.chunks import CustomCompressionError

#: In `totals`, what becomes of a chunk. Each but the first says why it stays.
DELETED, UNSELECTED, FORCED, UNDATED, DAMAGED = "chunks", "unselected", "forced", "undated", "damaged"
#: Entities or points of interest without terrain, which went too.
ORPHANS = "orphans"


class Trim(NamedTuple):
    selection: Selection
    #: By the name of a dimension, the chunks that stay whatever the selection says.
    spared: Mapping[str, set[Position]]
    takes_damaged: bool = False

    @classmethod
    def of(cls, sweep: Sweep, takes_forced: bool, takes_damaged: bool) -> Trim:
        try:
            spared = {one.name: set() if takes_forced else one.forced_chunks() for one in sweep.dimensions}
        except FormatError as error:
            hint = "it lists the force-loaded chunks; --force-loaded goes on without it"
            raise FormatError(error.where, error.offset, error.problem, hint) from None
        return cls(sweep.selection, spared, takes_damaged)

    def run(
        self, add: AddPatch, sweep: Sweep, on_doomed: Callable[[str, list[Position]], object]
    ) -> SweepResult:
        """`on_doomed` is told of the chunks that go, with the name of their dimension."""

        def results() -> Iterator[tuple[WorldPatch, SweepResult]]:
            for patch, swept, name, positions in sweep.regions(functools.partial(Trim._trim_area, self)):
                on_doomed(name, positions)
                yield patch, swept

        return gather(add, results())

    def _trim_area(
        self, dimension: Dimension, area: Area, on_damage: OnDamage
    ) -> tuple[WorldPatch, SweepResult, str, list[Position]]:
        swept, doomed = SweepResult(), []
        may_hide_terrain = functools.cache(lambda: any(dimension.hidden_damage(area)))
        for chunk in dimension.chunks(area):
            with CollectorPause():
                fate = self._fate(chunk, chunk.position in self.spared[dimension.name], on_damage)
            # Its terrain may only be lost, and come back with a repair.
            if fate == ORPHANS and not self.takes_damaged and may_hide_terrain():
                fate = DAMAGED
            swept.totals[fate] += 1
            if fate in (DELETED, ORPHANS):
                doomed.append(chunk.position)
        patch = dimension.patch_without(area, doomed) if doomed else WorldPatch()
        return patch, swept, dimension.name, doomed

    def _fate(self, chunk: Chunk, is_forced: bool, on_damage: OnDamage) -> str:
        if not self.selection.takes_whole(chunk.position):
            return UNSELECTED
        if not chunk.has_terrain:
            return UNSELECTED if self.selection.asks_of_chunks or is_forced else ORPHANS
        try:
            if not self.selection.admits(chunk):
                is_undated = self.selection.asks_of_time_inhabited and chunk.inhabited is None
                return UNDATED if is_undated else UNSELECTED
            chunk.require_readable()
        except FormatError as error:
            # One that sbtool cannot read may be sound, so only a box can take it.
            may_be_sound = isinstance(error, LimitError | CustomCompressionError)
            if not self.takes_damaged or (may_be_sound and self.selection.asks_of_chunks):
                on_damage(error)
                return DAMAGED
        return FORCED if is_forced else DELETED
