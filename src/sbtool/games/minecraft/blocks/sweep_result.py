"""What a change to a world comes to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from sbtool.games.minecraft.blocks.world import WorldChange, WorldPatch


@dataclass
class SweepResult:
    """For one area at first, and then for all of them."""

    #: How many there were of each block or entity that was changed.
    kinds: Counter[str] = field(default_factory=Counter)
    #: Any other numbers, such as `chunks`.
    totals: Counter[str] = field(default_factory=Counter)

    def add(self, other: SweepResult) -> None:
        self.kinds.update(other.kinds)
        self.totals.update(other.totals)


def gather(change: WorldChange, results: Iterable[tuple[WorldPatch, SweepResult]]) -> SweepResult:
    """Hand each patch over as it comes, so that no more than a few regions are ever in memory."""
    whole = SweepResult()
    for patch, outcome in results:
        change.add(patch)
        whole.add(outcome)
        whole.totals["freed_bytes"] += patch.freed
    return whole
