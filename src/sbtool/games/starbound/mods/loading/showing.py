"""One asset as the game sees it, and which mod changed which value."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.errors import FormatError, NotFoundError, SbtoolError
from sbtool.core.values import Value
from sbtool.documents.diff.rows import diff_roots
from sbtool.documents.tree import ValueTree
from sbtool.games.starbound.formats.assets.json_files import is_json
from sbtool.games.starbound.formats.assets.sources import AssetFile, Finder
from sbtool.games.starbound.formats.assets.stack import AssetStack, patched_path
from sbtool.games.starbound.mods.loading.mod_set import ModChoice, open_mods
from sbtool.games.starbound.mods.loading.order_checks import contests, order_problems
from sbtool.games.starbound.mods.loading.patch_checks import (
    ignored_patch_problem,
    lua_problem,
    stage_problems,
    targetless_patch_problems,
)
from sbtool.games.starbound.mods.loading.problems import ModProblem, unreadable

Row = dict[str, Value]


class ShownAsset(NamedTuple):
    file: AssetFile
    #: Bytes for an asset that is no JSON.
    value: Value
    #: Rows as `diff` gives them, each with the `mod` and the `file` that made the change.
    changes: list[Row]
    problems: list[ModProblem]
    #: False if a Lua patch applies, or the result depends on an order of mods that is not known.
    is_known: bool
    #: False if a patch keeps the game from reading the asset at all.
    is_readable: bool

    def to_json(self) -> Row:
        return {
            "asset": self.file.path,
            "mod": self.file.mod,
            "known": self.is_known,
            "readable": self.is_readable,
            "value": None if isinstance(self.value, bytes) else self.value,
            "changes": self.changes,
            "problems": [problem.to_json() for problem in self.problems],
        }


def show_asset(choice: ModChoice, asset: str) -> ShownAsset:
    path = "/" + asset.replace("\\", "/").removeprefix("/").lower()
    # A patch can name any other asset, and a pak's index is read whole in any case.
    mods = open_mods(choice, Finder(lambda path: True))
    stack = AssetStack(mods.order.loaded, mods.engine)
    if path not in stack.files:
        raise _not_found(stack, asset, path)
    file = stack.files[path]
    problems = [unreadable(error, "stops", broken.path, broken.mod) for broken, error in stack.broken_lists]
    problems += (ignored_patch_problem(stack, one) for one in _named_after(stack.ignored, path))
    for early in _named_after(stack.without_target, path):
        problems += targetless_patch_problems(stack, early, has_base=True)
    contested = list(contests(mods, stack, [path]))
    problems += order_problems(contested)
    is_known = not (contested or any(patch.is_lua for patch in stack.patches.get(path, ())))
    changes = list(_replacements(stack, path))
    value = data = file.read()
    is_readable = True
    if is_json(path, data):
        value = stack.parse(file)
        for stage in stack.stages(path, value):
            changes += _changes(stage.patch.file, value, stage.value)
            problems += stage_problems(stack, file, stage)
            is_readable &= not (stage.error or any(mishap.kind == "fatal" for mishap in stage.mishaps))
            value = stage.value
    else:
        problems += (lua_problem(patch.file, file) for patch in stack.patches.get(path, ()) if patch.is_lua)
    return ShownAsset(file, value, changes, problems, is_known, is_readable)


def _named_after(patches: list[AssetFile], path: str) -> list[AssetFile]:
    return [patch for patch in patches if patched_path(patch.path.lower()) == path]


def _replacements(stack: AssetStack, path: str) -> Iterator[Row]:
    files = [*stack.replaced.get(path, ()), stack.files[path]]
    yield _row(files[0], {"change": "added", "path": "{}", "summary": "the whole file"})
    for old, new in itertools.pairwise(files):
        yield _row(new, {"change": "replaced", "path": "{}", "summary": f"the whole file of {old.mod}"})
        with contextlib.suppress(FormatError):
            yield from _changes(new, stack.parse(old), stack.parse(new))


def _changes(file: AssetFile, old: Value, new: Value) -> list[Row]:
    return [_row(file, row) for row in diff_roots(ValueTree(new), old, new, [])]


def _row(file: AssetFile, change: Row) -> Row:
    return {"mod": file.mod, "file": file.path, **change}


def _not_found(stack: AssetStack, asset: str, path: str) -> SbtoolError:
    ending = path[path.rindex("/") :]
    near = next((file.path for key, file in stack.files.items() if key.endswith(ending)), None)
    if patches := _named_after(stack.without_target, path):
        hint = f"{patches[0].mod} patches it; add the game's folder, or the mod that has the asset"
    elif patched_path(path):
        hint = "name the asset that the patch changes"
    else:
        hint = f"did you mean {near}?" if near else "`sbtool mods names` tells where a name is defined"
    return NotFoundError(f"no loaded mod has {asset}", hint)
