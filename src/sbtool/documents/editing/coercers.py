"""The coercer for each place in a tree."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.values import Value
from sbtool.documents.editing.coercion import Coercer
from sbtool.documents.nodes import ABSENT, LazyValue, Step, Steps, child_of, loaded
from sbtool.documents.value_types import ValueTypes


class _Stop(NamedTuple):
    step: Step
    node: Value
    coercer: Coercer


class Coercers:
    """Unless `retype`, each may take types from the part of `root` in which its place is.

    The way to the last place is kept, so that a part is decoded and indexed once for all places in it.
    """

    def __init__(self, types: ValueTypes, root: Value, retype: bool = False) -> None:
        self._types = types
        context = ABSENT if retype or types.is_dynamic else root
        self._way = [_Stop("", context, Coercer(types, None if context is ABSENT else context))]

    def at(self, steps: Steps) -> Coercer:
        way = self._way
        for depth, step in enumerate(steps, 1):
            if depth < len(way) and way[depth].step == step:
                continue
            del way[depth:]
            child = child_of(way[-1].node, step)
            node = loaded(child)
            coercer = Coercer(self._types, node) if isinstance(child, LazyValue) else way[-1].coercer
            way.append(_Stop(step, node, coercer))
        return way[len(steps)].coercer
