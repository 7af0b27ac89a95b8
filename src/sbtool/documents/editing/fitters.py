"""The fitter for each place in a tree."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.values import Value
from sbtool.documents.editing.fitting import Fitter
from sbtool.documents.nodes import ABSENT, Part, Step, Steps, child_of, loaded
from sbtool.documents.value_types import ValueTypes


class _Stop(NamedTuple):
    step: Step
    node: Value
    fitter: Fitter


class Fitters:
    """Unless `retype`, each may take types from the part of `root` in which its place is.

    The way to the last place is kept, so that a part is decoded and indexed once for all places in it.
    """

    def __init__(self, types: ValueTypes, root: Value, retype: bool = False) -> None:
        self._types = types
        context = ABSENT if retype or types.is_dynamic else root
        self._way = [_Stop("", context, Fitter(types, None if context is ABSENT else context))]

    def at(self, steps: Steps) -> Fitter:
        way = self._way
        for depth, step in enumerate(steps, 1):
            if depth < len(way) and way[depth].step == step:
                continue
            del way[depth:]
            child = child_of(way[-1].node, step)
            node = loaded(child)
            fitter = Fitter(self._types, node) if isinstance(child, Part) else way[-1].fitter
            way.append(_Stop(step, node, fitter))
        return way[len(steps)].fitter
