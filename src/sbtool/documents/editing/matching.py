"""Telling which old item of a list each new one was, though it may have been moved or edited."""

from __future__ import annotations

import functools
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.values import PackedArray, Value
from sbtool.documents.editing.lossy_json import large_integers, lossy_json_key, walk
from sbtool.documents.nodes import ABSENT

# A value that more items share than this says little about which of them is meant.
_MOST_SHARERS = 32
#: The indexes of the old items, by their lossy key.
_Places = dict[Hashable, list[int]]


class ItemMatch(NamedTuple):
    #: The old item, or ABSENT if none is of the same kind.
    item: Value
    #: Other old items looked just the same, though their integers differ.
    rivals: bool = False


def match_items(new: Sequence[Value], old: Sequence[Value]) -> list[ItemMatch]:
    """For each new item, the old one that it most probably was."""
    if not old:
        return [ItemMatch(ABSENT)] * len(new)
    new_forms, old_forms = list(map(lossy_json_key, new)), list(map(lossy_json_key, old))
    if new_forms == old_forms:
        return list(map(ItemMatch, old))
    places: _Places = {}
    for index, form in enumerate(old_forms):
        places.setdefault(form, []).append(index)
    unedited = _old_places(new_forms, places)
    ambiguous = _ambiguous_forms(new_forms, places, old)
    similar = _Similar(old, used=set(unedited.values()))
    matches = []
    for index, item in enumerate(new):
        if index in unedited:
            matches.append(ItemMatch(old[unedited[index]], new_forms[index] in ambiguous))
        else:
            matches.append(ItemMatch(similar.best(item, index)))
    return matches


def _old_places(new_forms: list[Hashable], places: _Places) -> dict[int, int]:
    """The old index for each new one whose form was there before. Extra copies share the last."""
    taken: Counter[Hashable] = Counter()
    found = {}
    for index, form in enumerate(new_forms):
        if form in places:
            found[index] = places[form][min(taken[form], len(places[form]) - 1)]
            taken[form] += 1
    return found


def _ambiguous_forms(new_forms: list[Hashable], places: _Places, old: Sequence[Value]) -> set[Hashable]:
    """The forms that hide different integers. If all of one are still there, their order tells them apart."""
    counts = Counter(new_forms)
    changed = (form for form, count in counts.items() if form in places and count != len(places[form]))
    return {form for form in changed if len({large_integers(old[index]) for index in places[form]}) > 1}


class _Similar:
    """Picks, for an edited or new item, the old one that shares its rarest values."""

    def __init__(self, old: Sequence[Value], used: set[int]) -> None:
        self._old = old
        self._used = used

    @functools.cached_property
    def _sharers(self) -> dict[Hashable, list[int]]:
        sharers = defaultdict(list)
        for index, item in enumerate(self._old):
            for feature in set(_features(item)):
                sharers[feature].append(index)
        return sharers

    def best(self, item: Value, place: int) -> Value:
        """The old item for the new one at `place`. Ties go to the unused, and then to the nearest."""
        scores = self._scores(item, place)
        if not scores:
            return self._old[min(place, len(self._old) - 1)]

        def rank(index: int) -> tuple[float, bool, int]:
            return round(scores[index], 6), index not in self._used, -abs(index - place)

        best = max(scores, key=rank)
        self._used.add(best)
        return self._old[best]

    def _scores(self, item: Value, place: int) -> dict[int, float]:
        may_be_in_place = place < len(self._old) and _kind(self._old[place]) == _kind(item)
        scores: defaultdict[int, float] = defaultdict(float)
        for feature in set(_features(item)):
            sharers = self._sharers.get(feature, [])
            for index in sharers[:_MOST_SHARERS]:
                scores[index] += 1 / len(sharers)
            if may_be_in_place and len(sharers) > _MOST_SHARERS:
                scores[place] += 1 / len(sharers)
        return scores


def _features(value: Value) -> Iterator[Hashable]:
    """Its shape and its scalars, each with its place."""
    for place, inner in walk(value):
        yield place, _kind(inner)
        if not isinstance(inner, dict | list | PackedArray):
            yield place, _kind(inner), lossy_json_key(inner)


def _kind(value: Value) -> type:
    """Its type in JSON, where all numbers are one."""
    if isinstance(value, PackedArray):
        return list
    return next((kind for kind in (list, dict, str, bool, type(None)) if isinstance(value, kind)), float)
