"""Warning of what the mods of an install do to the saves in it, when nobody has named any."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.errors import SbtoolError, describe_error
from sbtool.documents.check import Verdict, check_target
from sbtool.documents.findings import Finding
from sbtool.documents.walk import Target
from sbtool.games.starbound.files import SAVE_SUFFIXES
from sbtool.ops.context import Context
from sbtool.ops.starbound.assets import Mods

if TYPE_CHECKING:
    from sbtool.games.starbound.mods.usage.known import KnownNames


def checker_for_installs(ctx: Context, targets: Sequence[Target]) -> Callable[..., Verdict] | None:
    """A `check_target` that adds those warnings, or None if no save lies in an install."""
    saves = {os.path.dirname(path): path for path, _ in targets if path.lower().endswith(SAVE_SUFFIXES)}
    if not saves:
        return None
    from sbtool.games.starbound.formats.assets.locate import install_of

    installs = {folder: install for folder, save in saves.items() if (install := install_of(Path(save)))}
    load = functools.cache(functools.partial(_load, ctx))
    by_folder = {folder: load(install.resolve()) for folder, install in installs.items()}
    return functools.partial(_check, by_folder) if by_folder else None


def _load(ctx: Context, install: Path) -> KnownNames | None:
    try:
        return Mods((install,)).load(ctx, [])
    except (SbtoolError, OSError) as error:
        ctx.warn(f"the mods of {install} cannot be read: {describe_error(error)}")
        return None


def _check(by_folder: Mapping[str, KnownNames | None], target: Target, jobs: int | None) -> Verdict:
    folder = os.path.dirname(target.path)
    if folder not in by_folder or not target.path.lower().endswith(SAVE_SUFFIXES):
        return check_target(target, jobs=jobs)
    if (known := by_folder[folder]) is None:
        unjudged = Finding("note", "", "it was not held against the installed mods, which cannot be read")
        return check_target(target, jobs=jobs).with_findings([unjudged])
    from sbtool.games.starbound.mods.usage.checking import check_apart

    verdict, of_mods = check_apart(known, target, jobs)
    return verdict._replace(warnings=[finding for finding in of_mods if finding.severity == "fault"])
