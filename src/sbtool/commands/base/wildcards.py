"""Expanding `*` and `?` in the names of files, which Windows' shells leave to each program."""

from __future__ import annotations

import os
import sys

from sbtool.core.errors import RefusedError, UsageError

_NAMES_SHOWN = 3
_LONG_PATH = "\\\\?\\"


def has_windows_shell() -> bool:
    return sys.platform == "win32"


def is_pattern(name: str) -> bool:
    """Whether a name is a pattern to expand. No file on Windows has * or ? in its name."""
    return has_windows_shell() and any(mark in name.removeprefix(_LONG_PATH) for mark in "*?")


def matches(pattern: str) -> list[str]:
    """The files that fit. As in cmd, brackets stand for themselves: many a folder is `World [old]`."""
    import glob

    drive, rest = os.path.splitdrive(os.path.expanduser(pattern))
    return sorted(glob.glob(drive + rest.replace("[", "[[]")))


def all_matches(name: str) -> list[str]:
    """The matches for a list of files. Where nothing else fits, `[ab]` is either letter."""
    if not has_windows_shell() or '"' in name or os.path.lexists(name):
        return [name]
    import glob

    return matches(name) or sorted(glob.glob(name)) or ([] if is_pattern(name) else [name])


def only_match(pattern: str) -> str:
    found = matches(pattern)
    if not found:
        raise no_match(pattern)
    if len(found) > 1:
        shown = ", ".join(found[:_NAMES_SHOWN]) + (", ..." if len(found) > _NAMES_SHOWN else "")
        raise UsageError(f"{pattern}: matches {len(found)} names, where one is needed", f"name one: {shown}")
    return found[0]


def no_match(pattern: str) -> RefusedError:
    return RefusedError(f"{pattern}: nothing matches")


def require_no_quote(name: str) -> None:
    """Refuse a name with a quote, which is what Windows makes of a backslash before a closing one."""
    if has_windows_shell() and '"' in name:
        meant = name.partition('"')[0]
        hint = f'a backslash before a closing quote cancels it; leave it out: "{meant}"'
        raise UsageError(f"{name}: a file's name cannot hold a quote", hint)
