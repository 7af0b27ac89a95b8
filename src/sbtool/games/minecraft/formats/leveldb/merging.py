"""Merging sorted runs of entries, with one block of each in memory."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from sbtool.games.minecraft.formats.leveldb.coding import Entry

_KEY = itemgetter(0)


class SortedRun(NamedTuple):
    #: None of its keys is before this, so it is not opened until the merge gets here.
    first_key: bytes
    blocks: Iterator[list[Entry]]


def newest_entries(runs: Iterable[SortedRun]) -> Iterator[list[Entry]]:
    """The newest entry of each key, deletions too, in order and some at a time."""
    previous = None
    for entries in _merged(runs):
        newest = []
        for entry in entries:
            if entry[0] != previous:
                previous = entry[0]
                newest.append(entry)
        yield newest


def within(entries: list[Entry], start: bytes, stop: bytes | None) -> list[Entry]:
    end = None if stop is None else bisect.bisect_left(entries, stop, key=_KEY)
    return entries[bisect.bisect_left(entries, start, key=_KEY) : end]


def _merged(runs: Iterable[SortedRun]) -> Iterator[list[Entry]]:
    """Merge in rounds, each up to the first end of a block, so that `sort` does the work."""
    waiting = sorted(runs, key=_KEY, reverse=True)
    active: list[tuple[list[Entry], Iterator[list[Entry]]]] = []
    while waiting or active:
        limit = min((block[-1][0] for block, _ in active), default=None)
        if limit is None or (waiting and waiting[-1].first_key <= limit):
            blocks: Iterator[list[Entry]] = filter(None, waiting.pop().blocks)
            if first := next(blocks, None):
                active.append((first, blocks))
            continue
        taken: list[Entry] = []
        left = []
        for block, rest in active:
            cut = bisect.bisect_right(block, limit, key=_KEY) if block[-1][0] > limit else len(block)
            taken += block[:cut]
            if remainder := block[cut:] or next(rest, []):
                left.append((remainder, rest))
        if len(active) > 1:
            taken.sort()
        active = left
        yield taken
