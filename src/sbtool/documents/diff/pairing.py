"""Deciding which item of an old list to compare with which of a new one."""

from __future__ import annotations

import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence

from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.documents.diff.aligning import common_runs, gaps_before

#: An index in the old list and one in the new; None for an item that the list does not have.
Pairing = list[tuple[int | None, int | None]]


def pair_by_identity(
    old: Sequence[Value], new: Sequence[Value], identity: Callable[[Value], Hashable | None]
) -> Pairing | None:
    """The games reorder lists of entities and the like freely. None unless every item has an identity."""
    if any(identity(item) is None for item in itertools.chain(old, new)):
        return None
    partners: dict[int, int] = {}
    # Among items of one identity, the unchanged find each other first.
    for key in (dumps, identity):
        waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for index in _unpaired(new, partners.values()):
            waiting[key(new[index])].append(index)
        for index in _unpaired(old, partners):
            if rivals := waiting[key(old[index])]:
                partners[index] = rivals.popleft()
    pairing: Pairing = [(index, partners.get(index)) for index in range(len(old))]
    return pairing + [(None, index) for index in _unpaired(new, partners.values())]


def pair_by_order(old: Sequence[Value], new: Sequence[Value]) -> Pairing:
    """Lists of one length are slots, compared in place. In others, an insertion does not shift the rest."""
    if len(old) == len(new):
        return [(index, index) for index in range(len(old))]
    numbers: defaultdict[bytes, int] = defaultdict(itertools.count().__next__)
    was, now = ([numbers[dumps(item)] for item in items] for items in (old, new))
    # Two containers that are wrongly paired give a row for each member.
    runs = common_runs(was, now, keep_most=any(isinstance(item, dict | list) for item in old))
    pairing: Pairing = []
    for run, gap in zip(runs, gaps_before(runs), strict=True):
        pairing += itertools.zip_longest(*gap)
        pairing += ((run.old + offset, run.new + offset) for offset in range(run.length))
    return pairing


def _unpaired(items: Sequence[Value], paired: Iterable[int]) -> list[int]:
    return sorted(set(range(len(items))).difference(paired))
