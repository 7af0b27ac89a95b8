"""Giving JSON that went through another tool the types and exact integers of its original."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable

from sbtool.core.errors import EncodeError
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value
from sbtool.documents.editing.coercion import Coercer, TypeMismatchError
from sbtool.documents.editing.lossy_json import could_be_rounded, large_integers, lossy_json_key, typing_of
from sbtool.documents.nodes import ABSENT, Steps, is_reachable
from sbtool.documents.value_types import ValueTypes, same_scalar

# That the original has one of these too is no sign that it was copied.
_FOUND_EVERYWHERE = (-1, 0, 1)


class Retyper(Coercer):
    """Coerces JSON that went through a tool such as jq, which holds every number as a double."""

    def __init__(self, types: ValueTypes, original: Value) -> None:
        super().__init__(types, original)
        self.warnings: list[str] = []

    def coerce(self, new: Value, old: Value, steps: Steps = ()) -> Value:
        try:
            return super().coerce(new, old, steps)
        except TypeMismatchError:
            if not self.types.is_dynamic:
                raise
            # Here a change of type is one that the user's filter made.
            return self._coerce_unplaced(new, steps)

    def _models(self, new: dict[str, Value], old: dict[str, Value], steps: Steps) -> Callable[[str], Value]:
        """As in `Coercer`, but a new key beside one that has gone, with the same value, was renamed."""
        added = new.keys() - old.keys()
        if not added:
            return super()._models(new, old, steps)
        gone = {name: member for name, member in old.items() if is_reachable(name) and name not in new}
        by_form: defaultdict[Hashable, dict[Hashable, Value]] = defaultdict(dict)
        for member in gone.values():
            by_form[lossy_json_key(member)][typing_of(member), large_integers(member)] = member

        def model_for(key: str) -> Value:
            if key in old or not gone:
                return old.get(key, ABSENT)
            same = by_form[lossy_json_key(new[key])]
            if len(same) == 1:
                return next(iter(same.values()))
            if len(gone) == len(added) == 1 and not self._index.equal_to(new[key]):
                ((name, member),) = gone.items()
                if self._would_retype(new[key], member):
                    problem = f"is new, and takes its types from {format_path([name])}, which is gone"
                    self._warn((*steps, key), problem)
                    return member
            return ABSENT

        return model_for

    def _coerce_unplaced(self, new: Value, steps: Steps) -> Value:
        """Coerce a value in a new place like an equal one of the original, its probable source."""
        is_typed = isinstance(new, dict | list | int | float) and not isinstance(new, bool)
        sources = self._index.equal_to(new) if is_typed else []
        if not sources:
            return super()._coerce_unplaced(new, steps)
        usual = self._coerce_by_key(new, steps)
        if usual is not ABSENT and typing_of(usual) in map(typing_of, sources):
            return usual
        if len(sources) > 1:
            coerced = super()._coerce_unplaced(new, steps)
            kinds = ", ".join(dict.fromkeys(map(self.types.name, sources)))
            stored = self.types.name(coerced)
            self._warn(steps, f"is new, and its value occurs in several types ({kinds}); stored as {stored}")
            return coerced
        (source,) = sources
        if large_integers(source):
            # Several may round alike, which is looked into where each is stored.
            return super()._coerce_unplaced(new, steps)
        if isinstance(new, dict | list):
            return self._coerce_placed(new, source, steps)
        if usual is ABSENT and new not in _FOUND_EVERYWHERE:
            if self._would_retype(new, source):
                kind = self.types.name(source)
                self._warn(steps, f"is new, and is stored as {kind}, like the equal value in the original")
            return self._coerce_placed(new, source, steps)
        coerced = super()._coerce_unplaced(new, steps)
        if typing_of(coerced) != typing_of(source):
            kind, other = self.types.name(coerced), self.types.name(source)
            self._warn(
                steps, f"is new, and is stored as {kind}, though the original has its value as {other}"
            )
        return coerced

    def _coerce_by_key(self, new: Value, steps: Steps) -> Value:
        """A number in the one type that the original has under the same key, or ABSENT."""
        model = ABSENT if isinstance(new, dict | list) else self._index.model_for(new, steps)
        try:
            return ABSENT if model is ABSENT else self._coerce_placed(new, model, steps)
        except EncodeError:
            return ABSENT

    def _would_retype(self, new: Value, model: Value) -> bool:
        """Whether `new` can be coerced to `model`, and then has other types than it would by itself."""
        plain = Coercer(self.types)
        try:
            return typing_of(plain.coerce(new, model)) != typing_of(plain.coerce(new, ABSENT))
        except EncodeError:
            return False

    def _warn(self, steps: Steps, problem: str) -> None:
        self.warnings.append(f"{format_path(steps)}: {problem}")

    def _keeps_order(self, members: dict[str, Value], old: dict[str, Value]) -> bool:
        return True

    def _coerce_float(self, new: float, old: float) -> float:
        # jq writes -0.0 as -0, which reads back as the integer 0.
        is_zero = type(new) is int and new == old == 0
        return old if is_zero or same_scalar(new, old) else super()._coerce_float(new, old)

    def _coerce_integer(self, new: int, old: int, steps: Steps) -> int:
        if new != old and could_be_rounded(new):
            new = old if float(new) == float(old) else self._unround(new, steps)
        return super()._coerce_integer(new, old, steps)

    def _new_scalar(self, new: Value, steps: Steps) -> Value:
        # jq writes a large integer with few digits as 1e+17, which is a float unless the original has it.
        is_integer = type(new) is int or (type(new) is float and self._index.integers_near(new))
        if is_integer and could_be_rounded(int(new)):
            return super()._new_scalar(self._unround(int(new), steps), steps)
        return super()._new_scalar(new, steps)

    def _unround(self, number: int, steps: Steps) -> int:
        originals = self._index.integers_near(number)
        if len(originals) == 1:
            return next(iter(originals))
        cause = f"{len(originals) or 'no'} integers of the original round to it"
        self._warn(steps, f"{number} may be rounded, but {cause}; stored as given")
        return number

    def _note_rivals(self, steps: Steps) -> None:
        problem = "several items of the original look like this one once rounded; the first was taken"
        self._warn(steps, problem)
