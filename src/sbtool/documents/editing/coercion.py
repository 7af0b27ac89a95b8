"""Giving a value from JSON or the command line the types of the value that it replaces."""

from __future__ import annotations

import copy
import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core import limits
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at
from sbtool.core.text import without_surrogates
from sbtool.core.values import Byte, NonFinite, PackedArray, SizedInt, Value, pack_f32, unpack_f32
from sbtool.documents import nodes
from sbtool.documents.nodes import ABSENT, LazyValue, Step, Steps
from sbtool.documents.value_types import ValueTypes, fits, is_single

if TYPE_CHECKING:
    from sbtool.documents.editing.type_index import TypeIndex


class TypeMismatchError(EncodeError):
    """The value is of another kind than the stored one, as opposed to being out of its range."""


class Coercer:
    """Coerces values that a person typed. `context` is searched for types where no old value gives them."""

    def __init__(self, types: ValueTypes, context: Value = None) -> None:
        self.types = types
        self._context = context
        self._max_depth = limits.max_depth()

    @functools.cached_property
    def _index(self) -> TypeIndex:
        # Most edits replace a number or a text, whose type is known.
        from sbtool.documents.editing.type_index import TypeIndex

        return TypeIndex(self._context)

    def coerce(self, new: Value, old: Value, steps: Steps = ()) -> Value:
        """`new` with the types of `old`, which may be ABSENT. Raises EncodeError, with the path below."""
        if len(steps) > self._max_depth:
            raise limits.too_deep_to_store()
        if old is ABSENT or (self.types.is_dynamic and self._may_change_type(new, old)):
            return self._coerce_unplaced(new, steps)
        return self._coerce_placed(new, old, steps)

    def _coerce_placed(self, new: Value, old: Value, steps: Steps) -> Value:
        if isinstance(old, dict) and isinstance(new, dict):
            return self._coerce_map(new, old, steps)
        if isinstance(old, list | PackedArray) and (items := nodes.items_of(new)) is not None:
            return self._coerce_list(items, old, steps)
        return self._coerce_scalar(new, old, steps)

    def coerce_item(self, new: Value, items: Value, steps: Steps) -> Value:
        """`new` as one more item of the list `items`."""
        return self._coerce_items([new], items, steps)[0]

    def _may_change_type(self, new: Value, old: Value) -> bool:
        # An inventory slot is an object or null.
        return old is None or (new is None and isinstance(old, dict | list))

    def _coerce_guess(self, new: Value, guess: Value, steps: Steps) -> Value:
        """Coerce `new` to a value that is only probably of its type."""
        try:
            return self.coerce(new, guess, steps)
        except TypeMismatchError:
            if not self.types.is_dynamic:
                raise
            return self._coerce_unplaced(new, steps)

    def _coerce_unplaced(self, new: Value, steps: Steps) -> Value:
        """Coerce a value that replaces nothing: like a similar one in the file, or else as JSON has it."""
        model = self._index.model_for(new, steps)
        if model is not ABSENT:
            try:
                return self._coerce_placed(new, model, steps)
            except EncodeError:
                pass
        if isinstance(new, dict):
            return self._coerce_map(new, {}, steps)
        if isinstance(new, list):
            return self._coerce_list(new, [], steps)
        return self._new_scalar(new, steps)

    def _new_scalar(self, new: Value, steps: Steps) -> Value:
        return self.types.default(new)

    def _coerce_map(self, new: dict[str, Value], old: dict[str, Value], steps: Steps) -> dict[str, Value]:
        # The stored key is kept, since it may know bytes or a name that its text does not show.
        stored_keys = {key: key for key in old if nodes.is_reachable(key)}
        stored_keys = {without_surrogates(key): key for key in stored_keys if not key.isascii()} | stored_keys
        members = {}
        model_for = self._models(new, old, steps)
        for name, member in new.items():
            key = stored_keys.get(name, name)
            try:
                members[key] = self.coerce(member, model_for(key), (*steps, key))
            except EncodeError as error:
                raise error.inside(key) from None
        coerced = copy.copy(old)
        if self._keeps_order(members, old):
            for key in set(filter(nodes.is_reachable, old)) - members.keys():
                del coerced[key]
        else:
            coerced.clear()
        coerced.update(members)
        return coerced

    def _models(self, new: dict[str, Value], old: dict[str, Value], steps: Steps) -> Callable[[str], Value]:
        """Gives for a key of `new` the old value whose types its member is to have, or ABSENT."""
        return lambda key: old.get(key, ABSENT)

    def _keeps_order(self, members: dict[str, Value], old: dict[str, Value]) -> bool:
        return members.keys() == set(filter(nodes.is_reachable, old))

    def _coerce_list(self, new: Sequence[Value], old: Value, steps: Steps) -> Value:
        return nodes.with_items(old, self.types.new_list(self._coerce_items(new, old, steps)))

    def _coerce_items(self, new: Sequence[Value], old: Value, steps: Steps) -> list[Value]:
        from sbtool.documents.editing.matching import match_items

        olds = nodes.items_of(old) or ()
        sample = old.element_type(0) if isinstance(old, PackedArray) else self.types.sample_item(old)
        items = []
        for index, (item, match) in enumerate(zip(new, match_items(new, olds), strict=True)):
            with at(index):
                if match.rivals:
                    self._note_rivals((*steps, index))
                guess = sample if match.item is ABSENT and sample is not None else match.item
                items.append(self._coerce_guess(item, guess, (*steps, index)))
        return items

    def _note_rivals(self, steps: Steps) -> None:
        """Note that several old items could be the one at `steps`. It matters if integers were rounded."""

    def _coerce_scalar(self, new: Value, old: Value, steps: Steps) -> Value:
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
                return self._coerce_float(new, old)
            if isinstance(old, int) and not isinstance(old, bool) and new % 1 == 0:
                return self._coerce_integer(int(new), old, steps)
        shown = new if is_number else self.types.name(new)
        raise TypeMismatchError(f"is {self.types.name(old)}, and cannot hold {shown}")

    def _coerce_float(self, new: float, old: float) -> float:
        if is_single(old):
            return unpack_f32(pack_f32(new))
        try:
            return new if isinstance(new, NonFinite) else float(new)
        except OverflowError:
            raise EncodeError(f"is {self.types.name(old)}, and cannot hold so large a number") from None

    def _coerce_integer(self, new: int, old: int, steps: Steps) -> int:
        bits = old.bits if isinstance(old, SizedInt) else self.types.int_bits
        if not fits(new, bits):
            half = 1 << (bits - 1)
            raise EncodeError(f"is {self.types.name(old)} ({-half} to {half - 1}), and cannot hold {new}")
        return type(old)(new)


class _Stop(NamedTuple):
    step: Step
    node: Value
    coercer: Coercer


class Coercers:
    """The coercer for each place. Unless `retype`, it may take types from the lazy value around the place.

    The way to the last place is kept, so that a value is decoded and indexed once for all places in it.
    """

    def __init__(self, types: ValueTypes, root: Value, retype: bool = False) -> None:
        self._types = types
        self.retype = retype
        context = ABSENT if retype or types.is_dynamic else root
        self._way = [_Stop("", context, Coercer(types, None if context is ABSENT else context))]

    def at(self, steps: Steps) -> Coercer:
        way = self._way
        for depth, step in enumerate(steps, 1):
            if depth < len(way) and way[depth].step == step:
                continue
            del way[depth:]
            child = nodes.child_of(way[-1].node, step)
            node = nodes.loaded(child)
            coercer = Coercer(self._types, node) if isinstance(child, LazyValue) else way[-1].coercer
            way.append(_Stop(step, node, coercer))
        return way[len(steps)].coercer
