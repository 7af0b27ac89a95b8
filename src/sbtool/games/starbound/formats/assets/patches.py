"""`.patch` files: JSON Patch with the game's additions."""

from __future__ import annotations

import contextlib

from sbtool.core.json.patch import PatchError, PatchTestFailed, apply_patch, resolve_pointer
from sbtool.core.values import Value, dig


def apply_asset_patch(document: Value, patch: Value) -> Value:
    """The patched document. A list whose `test` fails changes nothing, and is no error."""
    if isinstance(patch, dict):
        return _merged(document, patch)
    if not isinstance(patch, list):
        raise PatchError("a patch must be a list of operations")
    with contextlib.suppress(PatchTestFailed):
        result = document
        for step in patch:
            result = apply_asset_patch(result, step) if isinstance(step, list) else _apply_step(result, step)
        return result
    return document


def _apply_step(document: Value, step: Value) -> Value:
    if dig(step, "op") != "test" or not isinstance(step.get("path"), str):
        return apply_patch(document, [step])
    if _holds(document, step) == bool(step.get("inverse")):
        raise PatchTestFailed(f"the test of {step['path']} fails")
    return document


def _holds(document: Value, test: dict[str, Value]) -> bool:
    """A test without a value asks only whether the path exists."""
    try:
        found = resolve_pointer(document, test["path"])
    except PatchError:
        return False
    return bool(found == test.get("value", found))


def _merged(base: Value, patch: Value) -> Value:
    """OpenStarbound merges a patch that is an object."""
    if not (isinstance(base, dict) and isinstance(patch, dict)):
        return patch
    return base | {key: _merged(base.get(key), value) for key, value in patch.items()}
