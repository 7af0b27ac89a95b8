"""Reading or editing the selected chunks of a dimension, on all cores and past any damage."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from sbtool.core.damage import DamageList, OnDamage, stop_at_damage
from sbtool.core.errors import FormatError
from sbtool.core.gc_pause import CollectorPause
from sbtool.core.parallel import core_count, parallel_map
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.selection import EVERYTHING, REGION_SIDE, Area, Position, Selection
from sbtool.games.minecraft.blocks.world import AddPatch, Dimension, WorldPatch

R = TypeVar("R")
#: Work on one area, which tells the damage that it passes over. It must pickle, as its result must.
Work = Callable[[Dimension, Area, OnDamage], R]

# Reading is shared out in strips of a region, so that a single region keeps all cores busy.
_ROWS_IN_A_STRIP = 8
# A listing may hold every block of its strip.
_ROWS_IN_A_NARROW_STRIP = 2
# With more for each worker, parallel_map would send results back in batches.
_LARGE_RESULTS_PER_WORKER = 60


class Piece(NamedTuple):
    #: An index into the dimensions of a sweep.
    dimension: int
    area: Area
    #: Whether it is to tell of damage to its region as a whole, which one piece of each does.
    reports_region: bool = False


class SweepResult:
    """What a change came to: for one chunk or area at first, and then for all of them."""

    def __init__(self) -> None:
        #: How many there were of each block or entity that was changed.
        self.kinds: Counter[str] = Counter()
        #: Any other numbers, such as `chunks`.
        self.totals: Counter[str] = Counter()
        #: The chunks nearby whose light may have changed.
        self.in_reach: set[Position] = set()
        #: The files in which the edit met something that it leaves to the user.
        self.files: set[str] = set()
        #: The blocks that were passed over since their default state is not known.
        self.undecided: set[str] = set()

    def add(self, other: SweepResult) -> None:
        self.kinds.update(other.kinds)
        self.totals.update(other.totals)
        self.in_reach |= other.in_reach
        self.files |= other.files
        self.undecided |= other.undecided


#: Changes a chunk, and says what it changed. Without any `kinds`, the chunk keeps its stored bytes.
Edit = Callable[[Dimension, Chunk], SweepResult]


class Sweep(NamedTuple):
    """What is to be gone through, and how."""

    dimensions: Sequence[Dimension]
    selection: Selection = EVERYTHING
    on_damage: OnDamage = stop_at_damage
    jobs: int | None = None
    #: Passes the results on and shows progress, as `Context.tracked` does.
    tracked: Callable[..., Iterator[Any]] | None = None

    def strips(self, work: Work[R], large_results: bool = False) -> Iterator[R]:
        """For reading."""
        pieces, rows = [], _ROWS_IN_A_STRIP if (self.jobs or core_count()) > 1 else REGION_SIDE
        if large_results:
            rows = _ROWS_IN_A_NARROW_STRIP
        for number, area, _ in self._areas():
            strips = filter(self.selection.reaches, area.strips(rows))
            pieces += [Piece(number, strip, index == 0) for index, strip in enumerate(strips)]
        return self.run(work, pieces, large_results)

    def regions(self, work: Work[R]) -> Iterator[R]:
        """For changing, where a result holds a whole region."""
        return self.run(work, self._areas(), large_results=True)

    def run(self, work: Work[R], pieces: Sequence[Piece], large_results: bool) -> Iterator[R]:
        step = _LARGE_RESULTS_PER_WORKER * (self.jobs or core_count()) if large_results else len(pieces) + 1
        function = functools.partial(_work_on, work, self.dimensions)

        def results() -> Iterator[R]:
            # One damaged block of a database may be met from many chunks.
            told: set[str] = set()
            for start in range(0, len(pieces), step):
                for result, damage in parallel_map(function, pieces[start : start + step], self.jobs):
                    for error in damage:
                        if str(error) not in told:
                            told.add(str(error))
                            self.on_damage(error)
                    yield result

        return self.tracked(results(), "Reading", "areas", len(pieces)) if self.tracked else results()

    def _areas(self) -> list[Piece]:
        return [
            Piece(number, area, reports_region=True)
            for number, dimension in enumerate(self.dimensions)
            for area in dimension.areas_for(self.selection)
        ]


def visit_chunks(
    dimension: Dimension, area: Area, selection: Selection, visit: Callable[[Chunk], R], on_damage: OnDamage
) -> Iterator[R]:
    """What `visit` gives for each selected chunk that is not damaged."""
    for chunk in dimension.chunks(area):
        if selection.boxes and not selection.reaches(Area.of_chunk(*chunk.position)):
            continue
        try:
            # Decoding makes many containers, and no cycles.
            with CollectorPause():
                if not selection.admits(chunk):
                    continue
                result = visit(chunk)
        except FormatError as error:
            on_damage(error)
        else:
            yield result


def gather(add: AddPatch, results: Iterable[tuple[WorldPatch, SweepResult]]) -> SweepResult:
    """Hand each patch over as it comes, so that no more than a few regions are ever in memory."""
    whole = SweepResult()
    for patch, swept in results:
        add(patch)
        whole.add(swept)
        whole.totals["freed_bytes"] += patch.freed
    return whole


def edit_chunks(add: AddPatch, sweep: Sweep, edit: Edit) -> SweepResult:
    """Edit every selected chunk. One that turns out to be damaged, even halfway, is left as it is."""
    return gather(add, sweep.regions(functools.partial(_edit_area, edit, sweep.selection)))


def _edit_area(
    edit: Edit, selection: Selection, dimension: Dimension, area: Area, on_damage: OnDamage
) -> tuple[WorldPatch, SweepResult]:
    whole = SweepResult()
    edited = edited_chunks(edit, selection, dimension, area, on_damage, whole)
    return dimension.patch_with_edits(area, edited), whole


def edited_chunks(
    edit: Edit,
    selection: Selection,
    dimension: Dimension,
    area: Area,
    on_damage: OnDamage,
    whole: SweepResult,
) -> Iterator[Chunk]:
    """Yield each chunk that the edit changes, and add what it came to to `whole`."""
    visits = visit_chunks(dimension, area, selection, lambda one: (one, edit(dimension, one)), on_damage)
    for chunk, swept in visits:
        whole.add(swept)
        if swept.kinds:
            whole.totals["chunks"] += 1
            yield chunk


def _work_on(work: Work[R], dimensions: Sequence[Dimension], piece: Piece) -> tuple[R, list[FormatError]]:
    dimension = dimensions[piece.dimension]
    damage = DamageList(dimension.hidden_damage(piece.area) if piece.reports_region else ())
    return work(dimension, piece.area, damage.append), list(damage)
