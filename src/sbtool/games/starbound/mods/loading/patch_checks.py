"""The problems of patches: those that are applied, and those that never are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sbtool.core.errors import SbtoolError
from sbtool.games.starbound.formats.assets.grammar import lines_of
from sbtool.games.starbound.formats.assets.patches import PatchFailure, faults_of_form
from sbtool.games.starbound.formats.assets.sources import AssetFile
from sbtool.games.starbound.formats.assets.stack import AssetPatch, AssetStack, Stage, patched_path
from sbtool.games.starbound.mods.loading.kinds import effect_of_losing
from sbtool.games.starbound.mods.loading.problems import Effect, ModProblem, unreadable

_ADVICE = {
    "failed": "update the mod; if another mod changed the asset first, `sbtool mods show` tells which",
    "fatal": "use OpenStarbound, or remove the mod",
    "misread": "use OpenStarbound, or remove the mod",
}


def stage_problems(
    stack: AssetStack, target: AssetFile, stage: Stage, is_known: bool = True
) -> Iterator[ModProblem]:
    """A patch's problems. `is_known` is false after a Lua patch, which may have added what it lacks."""
    file = stage.patch.file
    if stage.error:
        yield unreadable(stage.error, effect_of_losing(target.path.lower()), file.path, file.mod, target.path)
    elif stage.patch.is_lua:
        yield lua_problem(file, target)
    yield from _mishap_problems(stack, stage.patch, target.path, stage.mishaps, is_known)


def _mishap_problems(
    stack: AssetStack, patch: AssetPatch, target: str, mishaps: Sequence[PatchFailure], is_known: bool = True
) -> Iterator[ModProblem]:
    if not mishaps:
        return
    effects: dict[str, Effect] = {
        "failed": "skipped" if is_known else "unknown",
        "fatal": effect_of_losing(target.lower()),
        "misread": "none",
    }
    file = patch.file
    places = [(*patch.steps, *mishap.steps) for mishap in mishaps]
    lines = lines_of(file.read(), stack.engine, depth=max(map(len, places)))
    for (kind, _, problem), place in zip(mishaps, places, strict=True):
        yield ModProblem(
            "patch", effects[kind], file.path, [file.mod], problem, _ADVICE[kind], lines.get(place), target
        )


def lua_problem(file: AssetFile, target: AssetFile) -> ModProblem:
    problem = f"it is a Lua patch, so the result for {target.path} is not known"
    return ModProblem(
        "patch", "unknown", file.path, [file.mod], problem, "see the game's log", None, target.path
    )


def ignored_patch_problem(stack: AssetStack, file: AssetFile) -> ModProblem:
    problem = f"{stack.engine.title} ignores this kind of patch"
    advice = "only OpenStarbound applies it; --engine openstarbound checks that"
    return ModProblem("patch", "none", file.path, [file.mod], problem, advice)


def targetless_patch_problems(stack: AssetStack, file: AssetFile, has_base: bool) -> Iterator[ModProblem]:
    """Judge a patch without a target. That is common, and no problem unless it is broken or too early."""
    target = patched_path(file.path.lower()) or ""
    if target in stack.files:
        owner = (stack.replaced.get(target) or [stack.files[target]])[0]
        problem = f"it is never applied, since {owner.mod} brings {owner.path} only later"
        advice = f"add {owner.mod} to the includes of {file.mod}"
        yield ModProblem("patch", "none", file.path, [file.mod, owner.mod], problem, advice, None, owner.path)
    if file.path.lower().endswith(".lua"):
        return
    # Without the game's own assets, its target is most likely among them.
    effect = "none" if has_base or target in stack.files else effect_of_losing(target)
    try:
        content = stack.parse(file)
    except (SbtoolError, OSError) as error:
        yield unreadable(error, effect, file.path, file.mod, file.path[: len(target)])
        return
    if effect != "none":
        mishaps = faults_of_form(content, stack.engine)
        yield from _mishap_problems(stack, AssetPatch(file), file.path[: len(target)], mishaps)
