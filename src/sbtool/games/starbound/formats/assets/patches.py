"""A whole patch file: which of its lists a failure undoes, in each engine."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from sbtool.core.json.patch import PatchError, PatchTestFailed
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.games.starbound.formats.assets.grammar import Steps
from sbtool.games.starbound.formats.assets.operations import apply_operation, check_form, merged


class PatchFailure(NamedTuple):
    #: `failed` is logged, and play goes on. `fatal` makes the asset unreadable. `misread` does harm.
    kind: Literal["failed", "fatal", "misread"]
    #: Where in the patch.
    steps: Steps
    problem: str


def apply_asset_patch(
    document: Value, patch: Value, engine: Engine, can_read: Callable[[str], bool] = lambda path: True
) -> tuple[Value, list[PatchFailure]]:
    """The patched document, and what went wrong. A failed `test` is no mishap."""
    run = _Run(engine, can_read)
    return run.whole(document, patch), run.mishaps


def faults_of_form(patch: Value, engine: Engine) -> list[PatchFailure]:
    """What is wrong with a patch whatever it is applied to."""
    run = _Run(engine, lambda path: True, check_form)
    run.whole(None, patch)
    return run.mishaps


class _Run:
    def __init__(
        self,
        engine: Engine,
        can_read: Callable[[str], bool],
        apply: Callable[[Value, Value, Engine], Value] = apply_operation,
    ) -> None:
        self._apply = apply
        self._engine = engine
        self._can_read = can_read
        self.mishaps: list[PatchFailure] = []

    def whole(self, document: Value, patch: Value) -> Value:
        if isinstance(patch, dict) and self._engine.has_extensions:
            return merged(document, patch, null_removes=True)
        if not isinstance(patch, list):
            problem = f"{self._engine.title} needs a list of operations; only OpenStarbound merges an object"
            self.mishaps.append(PatchFailure("fatal", (), problem))
            return document
        if self._engine.is_open or not isinstance(dig(patch, 0), list):
            return self._list(document, patch, (), "the whole patch is undone")
        return self._lists_in_turn(document, patch)

    def _lists_in_turn(self, document: Value, lists: list[Value]) -> Value:
        """Apply each list of operations. In 1.4.4, a failure ends the file, and earlier lists stay."""
        if self._engine.has_extensions and not all(isinstance(inner, list) for inner in lists):
            return self._list(document, lists, (), "the whole patch is undone")
        for index, inner in enumerate(lists):
            if not isinstance(inner, list):
                problem = f"entry {index + 1} is no list; only OpenStarbound mixes lists with operations"
                self.mishaps.append(PatchFailure("fatal", (index,), problem))
                break
            skipped = ", and the later ones are skipped" if index + 1 < len(lists) else ""
            document = self._list(document, inner, (index,), f"its list is undone{skipped}")
            if self.mishaps and self.mishaps[-1].kind == "failed":
                break
        return document

    def _list(self, document: Value, entries: list[Value], steps: Steps, consequence: str) -> Value:
        result = document
        for index, entry in enumerate(entries):
            try:
                result = self._entry(result, entry, (*steps, index))
            except PatchTestFailed:
                return document
            except PatchError as error:
                problem = f"{_describe(entry, (*steps, index))} fails: {error}; {consequence}"
                self.mishaps.append(PatchFailure("failed", (*steps, index), problem))
                return document
        return result

    def _entry(self, document: Value, entry: Value, steps: Steps) -> Value:
        if not self._engine.has_extensions:
            if isinstance(entry, dict) and "search" in entry:
                problem = f'only OpenStarbound has "search"; {_describe(entry, steps)} hits the whole list'
                self.mishaps.append(PatchFailure("misread", steps, problem))
        elif isinstance(entry, list):
            return self._list(document, entry, steps, "its list is undone")
        elif isinstance(entry, str):
            if not self._can_read(entry):
                raise PatchTestFailed(f"there is no {entry}")
            return document
        return self._apply(document, entry, self._engine)


def _describe(operation: Value, steps: Steps) -> str:
    """`operation 2 of list 1 (remove /a/b)`."""
    *lists, number = (str(int(step) + 1) for step in steps)
    place = f"operation {number}" + (f" of list {'.'.join(lists)}" if lists else "")
    name, source, path = (dig(operation, key) for key in ("op", "from", "path"))
    words = [word for word in (name, source, "to" if source else None, path) if isinstance(word, str)]
    return f"{place} ({' '.join(words)})" if words else place
