"""One name for a folder, where the file system ignores case or how accents are composed, as macOS does."""

import contextlib
import os
import sys
import unicodedata
from pathlib import Path


def real_path(path: Path) -> Path:
    """The absolute path, with links resolved, in the case that it has on the disk."""
    return as_on_disk(path.resolve())


def as_on_disk(path: Path) -> Path:
    """An absolute path, with each part that exists written as its folder lists it."""
    # On Windows `resolve` sees to that, and paths compare without case.
    if sys.platform == "win32" or not path.is_absolute():
        return path
    listed = Path(path.anchor)
    for name in path.parts[1:]:
        listed /= _listed_name(listed, name)
    return listed


def is_same_place(one: Path, other: Path) -> bool:
    """Whether two absolute paths are spellings of one, even if what they named is gone."""
    if one == other:
        return True
    if _folded(str(one)) != _folded(str(other)):
        return False
    one, other = as_on_disk(one), as_on_disk(other)
    above = _nearest_existing(one)
    if above is None or above in (one, other):
        return one == other
    return one == other or (above == _nearest_existing(other) and ignores_case(above))


def ignores_case(folder: Path) -> bool:
    for place in (folder, *folder.parents):
        if place.exists() and (other := place.name.swapcase()) != place.name:
            return place.with_name(other).exists() and place.with_name(other).samefile(place)
    return sys.platform in ("win32", "darwin")


def _nearest_existing(path: Path) -> Path | None:
    return next(filter(os.path.lexists, (path, *path.parents)), None)


def _listed_name(folder: Path, name: str) -> str:
    with contextlib.suppress(OSError):
        status, wanted = os.lstat(folder / name), _folded(name)
        for listed in sorted(listed for listed in os.listdir(folder) if _folded(listed) == wanted):
            if listed == name or os.path.samestat(os.lstat(folder / listed), status):
                return listed
    return name


def _folded(text: str) -> str:
    return unicodedata.normalize("NFD", text).casefold()
