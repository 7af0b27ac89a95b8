"""What depends on the order of mods of equal priority, where that order is not known.

The sources are laid over each other a second time with every tie reversed, and the two results are compared.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.errors import SbtoolError
from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.core.wording import count_text, first_few
from sbtool.games.starbound.formats.assets.json_files import is_json
from sbtool.games.starbound.formats.assets.order import load_order
from sbtool.games.starbound.formats.assets.stack import AssetStack
from sbtool.games.starbound.mods.loading import kinds
from sbtool.games.starbound.mods.loading.kinds import DefinedName
from sbtool.games.starbound.mods.loading.mod_set import WHY_GUESSED, ModSet
from sbtool.games.starbound.mods.loading.problems import ModProblem

_ADVICE = "start the game once, so that its log tells the order; a mod's includes or priority fixes it"
_ASSETS_SHOWN = 3


class Contest(NamedTuple):
    """An asset whose content depends on the order."""

    asset: str
    #: The mods of equal priority that bring or patch it.
    mods: list[str]
    #: What it is in the reversed order.
    other: Value
    #: Whether the two differ only in the order of the items of lists, as when both mods append.
    is_slight: bool


class _Outcome(NamedTuple):
    value: Value
    #: The mods whose patches fail.
    failing: frozenset[str] = frozenset()


def contests(mods: ModSet, stack: AssetStack, paths: Iterable[str]) -> Iterator[Contest]:
    if not mods.is_guessed:
        return
    loaded = mods.order.loaded
    other = AssetStack(load_order(loaded[::-1], mods.engine).loaded, mods.engine)
    priorities = {source.label: source.priority for source in loaded}
    for path in paths:
        if stack.files[path] is other.files[path] and _patches(stack, path) == _patches(other, path):
            continue
        first, second = _outcome(stack, path), _outcome(other, path)
        if first == second:
            continue
        patches = [*stack.patches.get(path, ()), *other.patches.get(path, ())]
        files = [*stack.replaced.get(path, ()), stack.files[path], *(patch.file for patch in patches)]
        involved = sorted({file.mod for file in files})
        counts = Counter(priorities[mod] for mod in involved)
        tied = [mod for mod in involved if counts[priorities[mod]] > 1]
        is_slight = first.failing == second.failing and _unordered(first.value) == _unordered(second.value)
        yield Contest(stack.files[path].path, tied or involved, second.value, is_slight)


def order_problems(found: Iterable[Contest]) -> Iterator[ModProblem]:
    """One note for each group of mods that contest assets."""
    groups = defaultdict(list)
    for contest in found:
        groups[tuple(contest.mods)].append(contest.asset)
    for mods, (asset, *more) in groups.items():
        others = f", as do {count_text(len(more), 'more asset')} ({first_few(more, _ASSETS_SHOWN)})"
        problem = (
            f"its content depends on which of these mods loads last{others if more else ''}; {WHY_GUESSED}"
        )
        yield ModProblem("order", "unknown", asset, list(mods), problem, _ADVICE)


def with_order_told(problems: Iterable[ModProblem], found: Sequence[Contest]) -> Iterator[ModProblem]:
    """Say of each problem in a contested asset that it may be otherwise."""
    contested = {contest.asset.lower() for contest in found}
    for one in problems:
        is_contested = (one.target or one.asset).lower() in contested
        yield (
            one._replace(problem=f"{one.problem} (in the load order that is assumed)")
            if is_contested
            else one
        )


def unsettled_names(found: Iterable[Contest]) -> Iterator[DefinedName]:
    for asset, (mod, *_), other, _ in found:
        for kind, name, number in kinds.entries_of(asset.lower(), other):
            if kind not in (kinds.INGREDIENT, kinds.DEPENDENCY):
                keys = [name] if number is None else [name, str(number)]
                yield from (DefinedName(kinds.UNSETTLED, key, None, asset, mod, mod) for key in keys)


def _patches(stack: AssetStack, path: str) -> list[str]:
    return [patch.file.name for patch in stack.patches.get(path, ())]


def _outcome(stack: AssetStack, path: str) -> _Outcome:
    file = stack.files[path]
    try:
        data = file.read()
        if not is_json(path, data):
            return _Outcome(data)
        value = stack.parse(file)
    except (SbtoolError, OSError):
        return _Outcome(None)
    failing = set()
    for stage in stack.stages(path, value):
        value = stage.value
        if stage.error or stage.mishaps:
            failing.add(stage.patch.file.mod)
    return _Outcome(value, frozenset(failing))


def _unordered(value: Value) -> Value:
    if isinstance(value, dict):
        return {key: _unordered(value[key]) for key in sorted(value)}
    return sorted(map(_unordered, value), key=dumps) if isinstance(value, list) else value
