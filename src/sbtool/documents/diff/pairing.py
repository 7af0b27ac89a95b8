"""Deciding which item of an old list to compare with which of a new one."""

from __future__ import annotations

import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from sbtool.core.json.write import dumps
from sbtool.core.values import Value

# Aligning lists takes time with the product of their lengths.
_LONGEST_ALIGNED = 2000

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
    was, now = list(map(dumps, old)), list(map(dumps, new))
    head = _common_start(was, now)
    tail = _common_start(was[head:][::-1], now[head:][::-1])
    old_end, new_end = len(was) - tail, len(now) - tail
    runs = [
        (range(head), range(head)),
        *_aligned_runs(was[head:old_end], now[head:new_end], head),
        (range(old_end, len(was)), range(new_end, len(now))),
    ]
    return [pair for old_run, new_run in runs for pair in itertools.zip_longest(old_run, new_run)]


def _unpaired(items: Sequence[Value], paired: Iterable[int]) -> list[int]:
    return sorted(set(range(len(items))).difference(paired))


def _common_start(old: list[bytes], new: list[bytes]) -> int:
    shorter = min(len(old), len(new))
    return next((index for index in range(shorter) if old[index] != new[index]), shorter)


def _aligned_runs(old: list[bytes], new: list[bytes], offset: int) -> Iterator[tuple[range, range]]:
    """The runs of indexes that belong together, in lists that start at the index `offset`."""
    import difflib

    spans = [(0, len(old), 0, len(new))]
    if max(len(old), len(new)) <= _LONGEST_ALIGNED:
        spans = [span[1:] for span in difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes()]
    for old_start, old_end, new_start, new_end in spans:
        yield range(offset + old_start, offset + old_end), range(offset + new_start, offset + new_end)
