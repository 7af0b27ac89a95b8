"""Giving a value from JSON or the command line the types of the value that it replaces."""

from __future__ import annotations

import copy
from collections.abc import Sequence

from sbtool.core import limits
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at
from sbtool.core.pathtext import format_path
from sbtool.core.text import without_surrogates
from sbtool.core.values import Byte, NonFinite, PackedArray, SizedInt, Value, pack_f32, unpack_f32
from sbtool.documents.editing.blurring import blurred, could_be_rounded, large_integers, typing_of
from sbtool.documents.editing.lookalikes import Lookalikes
from sbtool.documents.editing.matching import match_items
from sbtool.documents.nodes import ABSENT, Steps, is_reachable, items_of, with_items
from sbtool.documents.value_types import ValueTypes, fits, is_single, same_scalar

# That the original has one of these too is no sign that it was copied.
_FOUND_EVERYWHERE = (-1, 0, 1)


class TypeMismatchError(EncodeError):
    """The value is of another kind than the stored one, as opposed to being out of its range."""


class Fitter:
    """Fits values that a person typed. `context` is searched for types where no old value gives them."""

    def __init__(self, types: ValueTypes, context: Value = None) -> None:
        self.types = types
        self._lookalikes = Lookalikes(context)
        self._room = limits.max_depth()

    def fit(self, new: Value, old: Value, steps: Steps = ()) -> Value:
        """`new` with the types of `old`, which may be ABSENT. Raises EncodeError, with the path below."""
        if len(steps) > self._room:
            raise limits.too_deep_to_store()
        if old is ABSENT or (self.types.is_dynamic and self._may_change_type(new, old)):
            return self._fit_unplaced(new, steps)
        return self._fit_placed(new, old, steps)

    def _fit_placed(self, new: Value, old: Value, steps: Steps) -> Value:
        if isinstance(old, dict) and isinstance(new, dict):
            return self._fit_map(new, old, steps)
        if isinstance(old, list | PackedArray) and (items := items_of(new)) is not None:
            return self._fit_list(items, old, steps)
        return self._fit_scalar(new, old, steps)

    def fit_item(self, new: Value, items: Value, steps: Steps) -> Value:
        """`new` as one more item of the list `items`."""
        return self._fit_items([new], items, steps)[0]

    def _may_change_type(self, new: Value, old: Value) -> bool:
        # An inventory slot is an object or null.
        return old is None or (new is None and isinstance(old, dict | list))

    def _fit_guess(self, new: Value, guess: Value, steps: Steps) -> Value:
        """Fit `new` to a value that is only probably of its type."""
        try:
            return self.fit(new, guess, steps)
        except TypeMismatchError:
            if not self.types.is_dynamic:
                raise
            return self._fit_unplaced(new, steps)

    def _fit_unplaced(self, new: Value, steps: Steps) -> Value:
        """Fit a value that replaces nothing: like its twin elsewhere in the file, or else as JSON has it."""
        twin = self._lookalikes.twin_of(new, steps)
        if twin is not ABSENT:
            try:
                return self._fit_placed(new, twin, steps)
            except EncodeError:
                pass
        if isinstance(new, dict):
            return self._fit_map(new, {}, steps)
        if isinstance(new, list):
            return self._fit_list(new, [], steps)
        return self._new_scalar(new, steps)

    def _new_scalar(self, new: Value, steps: Steps) -> Value:
        return self.types.default(new)

    def _fit_map(self, new: dict[str, Value], old: dict[str, Value], steps: Steps) -> dict[str, Value]:
        # The stored key is kept, since it may know bytes or a name that its text does not show.
        stored_keys = {key: key for key in old if is_reachable(key)}
        stored_keys = {without_surrogates(key): key for key in stored_keys if not key.isascii()} | stored_keys
        members = {}
        for name, member in new.items():
            key = stored_keys.get(name, name)
            try:
                members[key] = self.fit(member, self._model_for(key, new, old, steps), (*steps, key))
            except EncodeError as error:
                raise error.inside(key) from None
        fitted = copy.copy(old)
        if self._keeps_order(members, old):
            for key in set(filter(is_reachable, old)) - members.keys():
                del fitted[key]
        else:
            fitted.clear()
        fitted.update(members)
        return fitted

    def _model_for(self, key: str, new: dict[str, Value], old: dict[str, Value], steps: Steps) -> Value:
        """The old value whose types the member `key` of `new` is to have, or ABSENT."""
        return old.get(key, ABSENT)

    def _keeps_order(self, members: dict[str, Value], old: dict[str, Value]) -> bool:
        return members.keys() == set(filter(is_reachable, old))

    def _fit_list(self, new: Sequence[Value], old: Value, steps: Steps) -> Value:
        return with_items(old, self.types.new_list(self._fit_items(new, old, steps)))

    def _fit_items(self, new: Sequence[Value], old: Value, steps: Steps) -> list[Value]:
        olds = items_of(old) or ()
        sample = old.element_type(0) if isinstance(old, PackedArray) else self.types.sample_item(old)
        items = []
        for index, (item, match) in enumerate(zip(new, match_items(new, olds), strict=True)):
            with at(index):
                if match.rivals:
                    self._note_rivals((*steps, index))
                guess = sample if match.item is ABSENT and sample is not None else match.item
                items.append(self._fit_guess(item, guess, (*steps, index)))
        return items

    def _note_rivals(self, steps: Steps) -> None:
        """Several old items could be the one at `steps`. That matters only if integers were rounded."""

    def _fit_scalar(self, new: Value, old: Value, steps: Steps) -> Value:
        if isinstance(old, str) and isinstance(new, str):
            return old if new in (old, without_surrogates(old)) else new
        if type(new) is type(old) and (old is None or isinstance(old, bool)):
            return new
        if isinstance(old, Byte) and isinstance(new, bool):
            return Byte(new)
        # A number with a suffix says its own type.
        is_number = type(new) in (int, float, NonFinite)
        if is_number or self.types.name(new) == self.types.name(old):
            if isinstance(old, float):
                return self._fit_float(new, old)
            if isinstance(old, int) and not isinstance(old, bool) and new % 1 == 0:
                return self._fit_integer(int(new), old, steps)
        shown = new if is_number else self.types.name(new)
        raise TypeMismatchError(f"is {self.types.name(old)}, and cannot hold {shown}")

    def _fit_float(self, new: float, old: float) -> float:
        if is_single(old):
            return unpack_f32(pack_f32(new))
        try:
            return new if isinstance(new, NonFinite) else float(new)
        except OverflowError:
            raise EncodeError(f"is {self.types.name(old)}, and cannot hold so large a number") from None

    def _fit_integer(self, new: int, old: int, steps: Steps) -> int:
        bits = old.bits if isinstance(old, SizedInt) else self.types.int_bits
        if not fits(new, bits):
            half = 1 << (bits - 1)
            raise EncodeError(f"is {self.types.name(old)} ({-half} to {half - 1}), and cannot hold {new}")
        return type(old)(new)


class Restorer(Fitter):
    """Fits JSON that went through a tool such as jq, which holds every number as a double."""

    def __init__(self, types: ValueTypes, original: Value) -> None:
        super().__init__(types, original)
        self.warnings: list[str] = []

    def fit(self, new: Value, old: Value, steps: Steps = ()) -> Value:
        try:
            return super().fit(new, old, steps)
        except TypeMismatchError:
            if not self.types.is_dynamic:
                raise
            # Here a change of type is one that the user's filter made.
            return self._fit_unplaced(new, steps)

    def _model_for(self, key: str, new: dict[str, Value], old: dict[str, Value], steps: Steps) -> Value:
        """A new key beside one that has gone, with the same value, was renamed."""
        if key in old:
            return old[key]
        gone = {name: member for name, member in old.items() if is_reachable(name) and name not in new}
        form = blurred(new[key]) if gone else None
        same = {
            (typing_of(each), large_integers(each)): each for each in gone.values() if blurred(each) == form
        }
        if len(same) == 1:
            return next(iter(same.values()))
        if len(gone) == len(new.keys() - old.keys()) == 1 and not self._lookalikes.equal_to(new[key]):
            ((name, member),) = gone.items()
            if self._would_retype(new[key], member):
                self._warn(
                    (*steps, key), f"is new, and takes its types from {format_path([name])}, which is gone"
                )
                return member
        return ABSENT

    def _fit_unplaced(self, new: Value, steps: Steps) -> Value:
        """A value in a new place was probably copied or moved from where the original has an equal one."""
        is_typed = isinstance(new, dict | list | int | float) and not isinstance(new, bool)
        sources = self._lookalikes.equal_to(new) if is_typed else []
        if not sources:
            return super()._fit_unplaced(new, steps)
        usual = self._fit_by_key(new, steps)
        if usual is not ABSENT and typing_of(usual) in map(typing_of, sources):
            return usual
        if len(sources) > 1:
            fitted = super()._fit_unplaced(new, steps)
            kinds = ", ".join(dict.fromkeys(map(self.types.name, sources)))
            stored = self.types.name(fitted)
            self._warn(steps, f"is new, and its value occurs in several types ({kinds}); stored as {stored}")
            return fitted
        (source,) = sources
        if large_integers(source):
            # Several may round alike, which is looked into where each is stored.
            return super()._fit_unplaced(new, steps)
        if isinstance(new, dict | list):
            return self._fit_placed(new, source, steps)
        if usual is ABSENT and new not in _FOUND_EVERYWHERE:
            if self._would_retype(new, source):
                kind = self.types.name(source)
                self._warn(steps, f"is new, and is stored as {kind}, like the equal value in the original")
            return self._fit_placed(new, source, steps)
        fitted = super()._fit_unplaced(new, steps)
        if typing_of(fitted) != typing_of(source):
            kind, other = self.types.name(fitted), self.types.name(source)
            self._warn(
                steps, f"is new, and is stored as {kind}, though the original has its value as {other}"
            )
        return fitted

    def _fit_by_key(self, new: Value, steps: Steps) -> Value:
        """A number in the one type that the original has under the same key, or ABSENT."""
        twin = ABSENT if isinstance(new, dict | list) else self._lookalikes.twin_of(new, steps)
        try:
            return ABSENT if twin is ABSENT else self._fit_placed(new, twin, steps)
        except EncodeError:
            return ABSENT

    def _would_retype(self, new: Value, model: Value) -> bool:
        """Whether `new` fits `model`, and then has other types than it would have by itself."""
        plain = Fitter(self.types)
        try:
            return typing_of(plain.fit(new, model)) != typing_of(plain.fit(new, ABSENT))
        except EncodeError:
            return False

    def _warn(self, steps: Steps, problem: str) -> None:
        self.warnings.append(f"{format_path(steps)}: {problem}")

    def _keeps_order(self, members: dict[str, Value], old: dict[str, Value]) -> bool:
        return True

    def _fit_float(self, new: float, old: float) -> float:
        # jq writes -0.0 as -0, which reads back as the integer 0.
        is_zero = type(new) is int and new == old == 0
        return old if is_zero or same_scalar(new, old) else super()._fit_float(new, old)

    def _fit_integer(self, new: int, old: int, steps: Steps) -> int:
        if new != old and could_be_rounded(new):
            new = old if float(new) == float(old) else self._unround(new, steps)
        return super()._fit_integer(new, old, steps)

    def _new_scalar(self, new: Value, steps: Steps) -> Value:
        # jq writes a large integer with few digits as 1e+17, which is a float unless the original has it.
        is_integer = type(new) is int or (type(new) is float and self._lookalikes.integers_near(new))
        if is_integer and could_be_rounded(int(new)):
            return super()._new_scalar(self._unround(int(new), steps), steps)
        return super()._new_scalar(new, steps)

    def _unround(self, number: int, steps: Steps) -> int:
        originals = self._lookalikes.integers_near(number)
        if len(originals) == 1:
            return next(iter(originals))
        cause = f"{len(originals) or 'no'} integers of the original round to it"
        self._warn(steps, f"{number} may be rounded, but {cause}; stored as given")
        return number

    def _note_rivals(self, steps: Steps) -> None:
        problem = "several items of the original look like this one once rounded; the first was taken"
        self._warn(steps, problem)
