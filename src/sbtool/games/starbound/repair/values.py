"""Mending the values of a record that its loader rejects, and no others.

Each is taken from the same place in an earlier copy of the record. Failing that, the schema's fix is used.
"""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.pathtext import format_path
from sbtool.core.values import Value, dig
from sbtool.documents.nodes import ABSENT, Step, Steps, child_of
from sbtool.documents.repair_report import PartStatus
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.rules.loading import faults_of
from sbtool.games.starbound.rules.schema.shapes import Fix, Violation, describe

# One mend can bring another fault to light, but not without end.
_MOST_ROUNDS = 8
#: Where things in lists and slots have their names.
_NAME_PATHS = (
    ("content", "name"),
    *((key,) for key in ("name", "item", "effect", "stat", "module", "baseName", "bookmarkName", "image")),
)


class EarlierRecord(NamedTuple):
    #: What a report calls its file.
    source: str
    record: Record


class Mend(NamedTuple):
    steps: Steps
    #: ABSENT removes what is there.
    value: Value
    outcome: PartStatus

    def __str__(self) -> str:
        status, reason = self.outcome
        return (
            f"{format_path(self.steps)} {f'was taken from {reason}' if status == 'from_backup' else reason}"
        )


class MendedRecord(NamedTuple):
    record: Record
    mends: list[Mend]
    #: The faults that nothing could mend.
    left: list[Violation]


def mend_record(record: Record, earlier: Sequence[EarlierRecord]) -> MendedRecord:
    """`earlier` are copies of the same character, world or entity, the newest first."""
    alike = [each for each in earlier if each.record[:2] == record[:2]]
    mended = _mend_with(record, [_Copy(each, is_stale=False) for each in alike])
    if not alike or (not mended.left and any(each.record.content == mended.record.content for each in alike)):
        return mended
    # No copy is the record as it was just before the fault, so play may have changed what they hold.
    copies = [_Copy(each, is_stale=True) for each in alike]
    mended = _mend_with(record, copies)
    for cause in _possible_causes(record, mended.left[0].steps, alike) if mended.left else ():
        content = copy.deepcopy(record.content)
        _apply(content, cause, copies)
        if not (rest := _mend_with(record._replace(content=content), copies)).left:
            return rest._replace(mends=[cause, *rest.mends])
    return mended


def _possible_causes(record: Record, fault: Steps, earlier: Sequence[EarlierRecord]) -> Iterator[Mend]:
    """Each member around a fault that a sound copy has otherwise, the nearest first.

    The cause may lie beside the fault, as a shortened list does beside an index into it.
    """
    keys = tuple(itertools.takewhile(lambda step: isinstance(step, str), fault))
    sound = next((each for each in earlier if not faults_of(each.record)), None)
    for depth in reversed(range(len(keys))):
        ours, theirs = (dig(each, *keys[:depth]) for each in (record.content, sound and sound.record.content))
        if sound and isinstance(ours, dict) and isinstance(theirs, dict):
            outcome = PartStatus("from_backup", sound.source)
            for key in (key for key in theirs if theirs[key] != ours.get(key, ABSENT)):
                yield Mend((*keys[:depth], key), copy.deepcopy(theirs[key]), outcome)


def _mend_with(record: Record, copies: list[_Copy]) -> MendedRecord:
    content, done = copy.deepcopy(record.content), []
    for _ in range(_MOST_ROUNDS):
        faults = faults_of(record._replace(content=content))
        hopeless = _and_above(each for each in faults if each.fix is None or each.fix.kind == "dropped")
        offers = ((each.mend(content, fault, hopeless) for each in copies) for fault in faults)
        taken = (next(filter(None, mends), None) for mends in offers)
        # What is dropped comes last, since another mend may save it.
        mends = list(filter(None, taken)) or _fixes(faults, dropping=False) or _fixes(faults, dropping=True)
        if not mends:
            break
        for mend in _in_safe_order(mends):
            _apply(content, mend, copies)
            done.append(mend)
    record = record._replace(content=content)
    return MendedRecord(record, done, faults_of(record))


class _Copy:
    def __init__(self, earlier: EarlierRecord, is_stale: bool) -> None:
        self._is_stale = is_stale
        self._source, self._content = earlier.source, earlier.record.content
        self._above_faults = _and_above(faults_of(earlier.record))

    def mend(self, content: Value, fault: Violation, hopeless: set[Steps]) -> Mend | None:
        """`hopeless` are the places of the faults that no fix saves, and all places above those."""
        steps, ours, theirs, place = self.follow(content, fault.steps)
        fix = fault.fix
        if steps != fault.steps:
            # The copy has nothing to match. Only a value in which nothing is of use gives way as a whole.
            if not _is_useless(ours, steps, hopeless) or (fix and theirs in (None, ABSENT)):
                return None
        elif fix and fix.kind == "respelled" and theirs in (None, ABSENT):
            # It is newer than the copy, as is an item that was put into an empty slot.
            return None
        elif fix and fix.kind == "respelled" and self._is_stale and _is_later_state(ours, fix.value, theirs):
            return None
        elif fix and fix.kind == "padded" and isinstance(theirs, list):
            theirs = ours + theirs[len(ours) :]
        is_same = type(ours) is type(theirs) and ours == theirs
        if not steps or is_same or place in self._above_faults:
            return None
        value = theirs if theirs is ABSENT else copy.deepcopy(theirs)
        return Mend(steps, value, PartStatus("from_backup", self._source))

    def follow(self, ours: Value, steps: Steps) -> tuple[Steps, Value, Value, Steps]:
        """Go along `steps` as far as this copy matches. Gives that far, both values, and where its own is."""
        theirs, place = self._content, []
        for step in steps:
            their_step = _matching_step(ours, theirs, step)
            if their_step is None:
                break
            ours, theirs = child_of(ours, step), child_of(theirs, their_step)
            place.append(their_step)
        return steps[: len(place)], ours, theirs, tuple(place)


def _and_above(faults: Iterable[Violation]) -> set[Steps]:
    return {fault.steps[:depth] for fault in faults for depth in range(len(fault.steps) + 1)}


def _is_later_state(ours: Value, meant: Value, theirs: Value) -> bool:
    """Whether a value in the wrong form tells more than the copy. A mere name or another item does not."""
    if isinstance(meant, dict):
        return meant != theirs and isinstance(ours, dict) and _may_be_same(ours, theirs)
    return bool(meant != theirs)


def _is_useless(value: Value, steps: Steps, hopeless: set[Steps]) -> bool:
    """Whether this is a list of which nothing can be saved or even named."""
    return isinstance(value, list) and all(
        (*steps, index) in hopeless and not _names(item) for index, item in enumerate(value)
    )


def _matching_step(ours: Value, theirs: Value, step: Step) -> Step | None:
    """Where `theirs` has the thing that `ours` has at `step`. Things in a list may have moved since."""
    if isinstance(step, str):
        is_other_item = dig(ours, "id") == "Item" and not _may_be_same(ours, theirs)
        return step if isinstance(theirs, dict) and not is_other_item else None
    if not isinstance(theirs, list):
        return None
    if not _names(ours[step]):
        is_elsewhere = isinstance(name := child_of(theirs, step), str) and name in ours
        return step if len(ours) == len(theirs) and not is_elsewhere else None
    nearest_first = sorted(range(len(theirs)), key=lambda index: abs(index - step))
    return next((index for index in nearest_first if _may_be_same(ours[step], theirs[index])), None)


def _names(value: Value) -> dict[Steps, str]:
    return {path: name for path in _NAME_PATHS if isinstance(name := dig(value, *path), str)}


def _may_be_same(ours: Value, theirs: Value) -> bool:
    # An item may have lost its wrapper.
    return set(_names(ours).values()) <= set(_names(theirs).values())


def _fixes(faults: list[Violation], dropping: bool) -> list[Mend]:
    return [
        Mend(steps, fix.value if fix.value is ABSENT else copy.deepcopy(fix.value), _outcome(fix))
        for fault in faults
        if (fix := fault.fix) and (fix.kind == "dropped") == dropping
        if (steps := fault.steps[: len(fault.steps) - fix.up])
    ]


def _outcome(fix: Fix) -> PartStatus:
    if fix.kind == "dropped":
        return PartStatus("lost", "could not be mended, and was dropped")
    if fix.kind == "default":
        is_removed = fix.value is ABSENT
        return PartStatus("rebuilt", "was removed" if is_removed else f"was set to {describe(fix.value)}")
    return PartStatus(
        "rebuilt", "was given its missing slots" if fix.kind == "padded" else "was put in the game's form"
    )


def _in_safe_order(mends: list[Mend]) -> list[Mend]:
    """Without those inside others, and from the end of each list, so that a removal shifts none."""
    by_place = {mend.steps: mend for mend in mends}
    outermost = [steps for steps in by_place if not any(steps[:n] in by_place for n in range(len(steps)))]
    return [by_place[steps] for steps in sorted(outermost, reverse=True)]


def _apply(content: Value, mend: Mend, copies: list[_Copy]) -> None:
    *above, last = mend.steps
    parent = dig(content, *above)
    if mend.value is ABSENT:
        if child_of(parent, last) is not ABSENT:
            del parent[last]
        return
    is_new = child_of(parent, last) is ABSENT
    parent[last] = mend.value
    # A key that comes back takes its old place among the others.
    for each in copies if is_new else ():
        model = each.follow(content, tuple(above))[2]
        if isinstance(model, dict) and model.keys() == parent.keys():
            for key in model:
                parent[key] = parent.pop(key)
            return
