"""Choosing one value for each key from all its copies, in one sweep through the keys."""

from __future__ import annotations

import heapq
import itertools
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from sbtool.games.starbound.formats.btree.tolerant_walk import KeyRange
from sbtool.games.starbound.formats.salvage.evidence import Evidence
from sbtool.games.starbound.formats.salvage.runs import Certainty, PairRun, RunReader


class ValueHealth(Enum):
    SOUND = auto()
    #: Its checksum holds, but it does not parse.
    UNPARSED = auto()
    #: Of no known kind, and with no checksum to go by.
    OPAQUE = auto()
    DAMAGED = auto()


Judge = Callable[[bytes, bytes], ValueHealth]


class ChosenValue(NamedTuple):
    key: bytes
    #: None if the key is known to have existed, and no copy of its value is whole.
    value: bytes | None
    certainty: Certainty
    health: ValueHealth

    @property
    def is_trusted(self) -> bool:
        return self.certainty.is_certain and self.health in (ValueHealth.SOUND, ValueHealth.OPAQUE)


class KeyRangeSet:
    def __init__(self, spans: Iterable[KeyRange]) -> None:
        #: Ascending, with those that touch joined.
        self.spans: list[KeyRange] = []
        for span in sorted(spans, key=lambda span: span.low):
            last = self.spans[-1] if self.spans else None
            if last is None or (last.high is not None and last.high < span.low):
                self.spans.append(span)
            elif last.high is not None and (span.high is None or span.high > last.high):
                self.spans[-1] = last._replace(high=span.high)

    def __contains__(self, key: bytes) -> bool:
        after = bisect_right(self.spans, key, key=lambda span: span.low)
        return after > 0 and self.spans[after - 1].holds(key)


class _Copy(NamedTuple):
    key: bytes
    certainty: Certainty
    merit: tuple[int, ...]
    value: bytes


class TreeSalvage:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self._broken = KeyRangeSet(node.span for node in evidence.broken)
        self.gaps = KeyRangeSet(node.span for node in evidence.gaps)
        #: Keys met so far that only leaked blocks hold: deleted, unless an index has lost count of them.
        self.leaked: set[bytes] = set()
        whole = (run for run in evidence.runs if run.certainty == Certainty.UNFREED and not run.pieces)
        self._settled = KeyRangeSet(KeyRange(run.first_key, run.last_key) for run in whole)

    def may_have_lost(self, key: bytes) -> bool:
        """Whether damage can be why `key` has no current copy. Elsewhere it was deleted, or never made."""
        return key in self.gaps and key not in self._settled

    def choices(self, judge: Judge) -> Iterator[ChosenValue]:
        """In key order."""
        for _, copies in itertools.groupby(self._copies(), lambda copy: copy.key):
            if choice := self._choose(sorted(copies, reverse=True), judge):
                yield choice

    def _choose(self, copies: list[_Copy], judge: Judge) -> ChosenValue | None:
        key = copies[0].key
        if key not in self._broken:
            # Where the live tree is whole, a block that is merely not listed as free has been leaked.
            if copies[0].certainty == Certainty.UNFREED:
                self.leaked.add(key)
            copies = sorted(map(_unless_leaked, copies), reverse=True)
        best = copies[0].certainty
        if best < Certainty.MISPLACED and not self.may_have_lost(key):
            return None
        for copy in copies:
            health = judge(key, copy.value)
            if health is ValueHealth.SOUND or (
                health is not ValueHealth.DAMAGED and copy.certainty.is_certain
            ):
                return ChosenValue(key, copy.value, copy.certainty, health)
        return ChosenValue(key, None, best, ValueHealth.DAMAGED) if best.is_certain else None

    def _copies(self) -> Iterator[_Copy]:
        """Every copy in key order, with only the runs around the current key in memory."""
        reader = RunReader(self.evidence.tree)
        heap: list[_Copy] = []

        def load(run: PairRun) -> None:
            for key, value in reader.pairs(run):
                heapq.heappush(heap, _Copy(key, run.certainty, run.merit, value))

        for run in self.evidence.runs:
            while heap and heap[0].key < run.first_key:
                yield heapq.heappop(heap)
            load(run)
        while heap:
            yield heapq.heappop(heap)


def _unless_leaked(copy: _Copy) -> _Copy:
    return copy._replace(certainty=Certainty.STALE) if copy.certainty == Certainty.UNFREED else copy
