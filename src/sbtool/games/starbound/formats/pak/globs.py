"""Choosing a pak's files by pattern. Case is ignored, as it is by the game."""

import fnmatch
import re
from collections.abc import Callable, Iterable


def matcher(patterns: Iterable[str]) -> Callable[[str], bool]:
    """A test for paths. `*` crosses folders, and a pattern that matches a folder takes all that is in it.

    A pattern without `/` may match at any depth; one with `/` starts at the top.
    """
    spellings = [spelling for pattern in patterns for spelling in _spellings(pattern)]
    regex = re.compile("|".join(map(fnmatch.translate, spellings)) or "(?!)", re.IGNORECASE)
    return lambda path: regex.match("/" + path.removeprefix("/")) is not None


def _spellings(pattern: str) -> list[str]:
    anchor = "/" if "/" in pattern.rstrip("/") else "*/"
    stem = anchor + pattern.removeprefix("./").strip("/")
    # Brackets may be part of a name, and `**/` may stand for no folder.
    stems = {stem, stem.replace("[", "[[]"), stem.replace("**/", "")}
    return [spelling for stem in sorted(stems) for spelling in (stem, stem.rstrip("/") + "/*")]
