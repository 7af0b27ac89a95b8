"""Which files of a folder a command goes through."""

from __future__ import annotations

import fnmatch
import os
import re
from collections.abc import Sequence
from pathlib import Path

from sbtool.core.errors import NotFoundError
from sbtool.documents.walk import Target, find_targets

_BACKUP_ENDING = re.compile(r"(?:\.bak[0-9]*|(?<=\.dat)_old)$", re.IGNORECASE)


def is_game_backup(path: str) -> bool:
    """Whether this is one of the copies that the games rotate as they save."""
    return _BACKUP_ENDING.search(path) is not None


def choose_targets(paths: Sequence[str], only: Sequence[str], with_backups: bool = False) -> list[Target]:
    """The files that match any glob of `only`. A game's backup counts only if one asks for its ending."""
    chosen: dict[str, Target] = {}
    for path in paths:
        for target in find_targets([path]):
            inside = Path(os.path.relpath(target.path, path) if target.path != path else path).as_posix()
            if _is_wanted(inside, only, with_backups or target.named):
                chosen.setdefault(os.path.abspath(target.path), target)
    if only and not chosen:
        hint = "a glob is for a whole name, as in '*.dat', or for the end of a path, as in 'players/*'"
        raise NotFoundError(f"{', '.join(paths)}: no file fits {' or '.join(only)}", hint)
    return list(chosen.values())


def _is_wanted(path: str, only: Sequence[str], with_backups: bool) -> bool:
    if with_backups or not is_game_backup(path):
        return not only or any(_matches(path, glob) for glob in only)
    return any(_matches(path, glob) and not _matches(_BACKUP_ENDING.sub("", path), glob) for glob in only)


def _matches(path: str, glob: str) -> bool:
    """Match a glob, ignoring case. `*` stays within a name, and `**` stands for any folders."""
    wanted = [name for name in glob.replace("\\", "/").casefold().split("/") if name != "."]
    if wanted and not wanted[-1]:
        wanted[-1] = "**"
    return _names_match(path.casefold().split("/"), ["**", *wanted])


def _names_match(names: list[str], globs: list[str]) -> bool:
    if not globs:
        return not names
    if globs[0] == "**":
        return any(_names_match(names[start:], globs[1:]) for start in range(len(names) + 1))
    return bool(names) and fnmatch.fnmatchcase(names[0], globs[0]) and _names_match(names[1:], globs[1:])
