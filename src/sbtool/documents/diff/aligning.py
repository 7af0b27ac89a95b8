"""Pairing the items of an old list with those of a new one, in time that grows with their length alone.

The best alignment can take time with the product of the lengths. So it is searched for only up to a number
of edits, and beyond that the better of a few quick answers is taken.
"""

from __future__ import annotations

import bisect
import itertools
import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.json.write import dumps
from sbtool.core.values import Value

# A search costs the square of its edits. The first tries at least so many, and a stride so many.
_EDITS_SEARCHED = 64
_EDITS_IN_A_STRIDE = 24
# Where no item is unique, as in a list of noughts and ones, so many in a row may be.
_ANCHOR_WIDTHS = (1, 24)
#: An index in the old list and one in the new; None for an item that the list does not have.
Pairing = list[tuple[int | None, int | None]]


def pair_by_identity(
    old: Sequence[Value], new: Sequence[Value], identity: Callable[[Value], Hashable | None]
) -> Pairing | None:
    """Pair items by identity, as the games reorder entities and the like. None unless each has one."""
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
    """Pair items in order, so that an insertion shifts nothing. Lists of one length are paired in place."""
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


class CommonRun(NamedTuple):
    """Equal items, from an index in each list."""

    old: int
    new: int
    length: int


def common_runs(old: list[int], new: list[int], keep_most: bool) -> list[CommonRun]:
    """The runs that leave the fewest items to add, remove or change. The last ends where the lists do.

    With `keep_most`, it counts for more that no item which is still there is taken for a changed one.
    """
    head = _common_length(old, 0, new, 0)
    tail = _common_length(old[head:][::-1], 0, new[head:][::-1], 0)
    was, now = old[head : len(old) - tail], new[head : len(new) - tail]
    middle = _moved(_best_runs(was, now, keep_most), head, head)
    return [CommonRun(0, 0, head), *middle, CommonRun(len(old) - tail, len(new) - tail, tail)]


def gaps_before(runs: list[CommonRun]) -> Iterator[tuple[range, range]]:
    """The indexes in each list between a run and the one before it."""
    for before, run in itertools.pairwise([CommonRun(0, 0, 0), *runs]):
        yield range(before.old + before.length, run.old), range(before.new + before.length, run.new)


def _best_runs(old: list[int], new: list[int], keep_most: bool) -> list[CommonRun]:
    shared = (Counter(old) & Counter(new)).total() if old and new else 0
    if not shared:
        return []
    ends = CommonRun(len(old), len(new), 0)

    def cost(runs: list[CommonRun]) -> tuple[int, int]:
        lost = shared - sum(run.length for run in runs) if keep_most else 0
        return lost, sum(max(map(len, gap)) for gap in gaps_before([*runs, ends]))

    edits = max(_EDITS_SEARCHED, math.isqrt(len(old) + len(new)))
    searches = (_search(old, new, edits, changes) for changes in ((True, False) if keep_most else (True,)))
    if exact := [runs for runs in searches if _end_of(runs[-1]) == _end_of(ends)]:
        return min(exact, key=cost)
    guesses = []
    for guess in _guesses(old, new):
        if cost(guess) == (0, max(len(old), len(new)) - shared):
            return guess
        guesses.append(guess)
    return min(guesses, key=cost)


def _guesses(old: list[int], new: list[int]) -> Iterator[list[CommonRun]]:
    """Yield quick alignments. Anchors bridge a long insertion, but one that was moved misleads."""
    for width in _ANCHOR_WIDTHS:
        if anchors := _anchors(old, new, width):
            yield _around(anchors, old, new)
    yield _in_strides(old, new)


def _around(anchors: list[CommonRun], old: list[int], new: list[int]) -> list[CommonRun]:
    runs = []
    anchors = [*anchors, CommonRun(len(old), len(new), 0)]
    for anchor, (was, now) in zip(anchors, gaps_before(anchors), strict=True):
        if was and now:
            between = _in_strides(old[was.start : was.stop], new[now.start : now.stop])
            runs += _moved(between, was.start, now.start)
        runs.append(anchor)
    return runs


def _in_strides(old: list[int], new: list[int]) -> list[CommonRun]:
    """Search a few edits ahead, go to the farthest place that those reach, and search again."""
    if set(old).isdisjoint(new):
        return []
    runs: list[CommonRun] = []
    place = (0, 0)
    while place[0] < len(old) and place[1] < len(new):
        runs += _search(old, new, _EDITS_IN_A_STRIDE, True, place)
        place = _end_of(runs[-1])
    return runs


def _search(
    old: list[int], new: list[int], edits: int, changes: bool, start: tuple[int, int] = (0, 0)
) -> list[CommonRun]:
    """The way to the end with the fewest edits, or else the one that gets farthest with `edits`.

    This is Ukkonen's search by diagonals, and Myers's without `changes`, when an edit only adds or removes.
    A diagonal is an index in `new` less one in `old`. Each round has the farthest run on each.
    """
    old_size, new_size = len(old), len(new)
    goal = new_size - old_size
    moves = ((0, 1), (-1, 1), (1, 0)) if changes else ((-1, 1), (1, 0))
    # By diagonal: where in `old` its run ends and starts, and the diagonal that it was entered from.
    front = {start[1] - start[0]: (start[0] + _common_length(old, start[0], new, start[1]), start[0], 0)}
    rounds = [front]
    while len(rounds) <= edits and not (goal in front and front[goal][0] == old_size):
        entries: dict[int, tuple[int, int, int]] = {}
        for sideways, forward in moves:
            for origin, (end, _, _) in front.items():
                diagonal, index = origin + sideways, end + forward
                is_inside = index <= old_size and index + diagonal <= new_size
                if is_inside and (diagonal not in entries or index > entries[diagonal][0]):
                    entries[diagonal] = (index, index, origin)
        for diagonal, (index, _, origin) in entries.items():
            if index < old_size and index + diagonal < new_size and old[index] == new[index + diagonal]:
                entries[diagonal] = (index + _common_length(old, index, new, index + diagonal), index, origin)
        rounds.append(front := entries)
    # By what is left of the longer list, and then of the other.
    diagonal = max(front, key=lambda each: (front[each][0] + min(each - goal, 0), 2 * front[each][0] + each))
    runs: list[CommonRun] = []
    for front in reversed(rounds):
        end, index, origin = front[diagonal]
        if end > index or not runs:
            runs.append(CommonRun(index, index + diagonal, end - index))
        diagonal = origin
    return runs[::-1]


def _common_length(old: list[int], old_start: int, new: list[int], new_start: int) -> int:
    """Count equal items by comparing growing slices, which is far quicker than going item by item."""
    limit = min(len(old) - old_start, len(new) - new_start)
    length, step = 0, 1
    while step := min(step, limit - length):
        first, second = old_start + length, new_start + length
        if old[first : first + step] == new[second : second + step]:
            length, step = length + step, step * 2
        else:
            limit, step = length + step - 1, step // 2
    return length


def _anchors(old: list[int], new: list[int], width: int) -> list[CommonRun]:
    """The most places, in one order, where `width` items start that each list has only once."""
    in_new = _unique_places(new, width)
    pairs = [(index, in_new[key]) for key, index in _unique_places(old, width).items() if key in in_new]
    # For each length, the chain that ends earliest in `new`: that end, and its last pair.
    ends: list[int] = []
    last_pairs: list[int] = []
    before = []
    for number, (_, index) in enumerate(pairs):
        length = bisect.bisect_left(ends, index)
        before.append(last_pairs[length - 1] if length else -1)
        ends[length : length + 1], last_pairs[length : length + 1] = [index], [number]
    chain = []
    number = last_pairs[-1] if pairs else -1
    while number >= 0:
        chain.append(CommonRun(*pairs[number], 1))
        number = before[number]
    return [run for run in reversed(chain) if old[run.old] == new[run.new]]


def _unique_places(items: list[int], width: int) -> dict[int, int]:
    keys = list(map(hash, zip(*(itertools.islice(items, skip, None) for skip in range(width)), strict=False)))
    counts = Counter(keys)
    return {key: index for index, key in enumerate(keys) if counts[key] == 1}


def _end_of(run: CommonRun) -> tuple[int, int]:
    return run.old + run.length, run.new + run.length


def _moved(runs: list[CommonRun], old: int, new: int) -> list[CommonRun]:
    return [CommonRun(run.old + old, run.new + new, run.length) for run in runs]
