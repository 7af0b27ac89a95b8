"""Matching names the way that people type them."""

import fnmatch
import re
from collections.abc import Callable, Sequence


def name_matcher(patterns: Sequence[str]) -> Callable[[object], bool]:
    """A test that ignores case and passes a name that any pattern fits; without patterns, every name.

    Plain text fits any name that contains it. With `*` or `?`, a pattern must fit the whole name.
    """
    if not patterns:
        return lambda name: True
    globs = (pattern if "*" in pattern or "?" in pattern else f"*{pattern}*" for pattern in patterns)
    regex = re.compile("|".join(fnmatch.translate(glob.replace("[", "[[]")) for glob in globs), re.IGNORECASE)
    return lambda name: isinstance(name, str) and regex.match(name) is not None
