"""Telling whether a folder is a game's save folder, or finding that in an install."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.errors import RefusedError
from sbtool.core.files.canonical_paths import real_path
from sbtool.saves.entries import is_within, path_inside
from sbtool.saves.folder.layout import layouts
from sbtool.saves.folder.save_folder import SaveFolder, names_in


def open_folder(path: Path) -> SaveFolder:
    """The save folder that `path` is, or the one that belongs to the install at `path`."""
    os.listdir(path)  # If it is missing or cannot be read, that is the thing to say.
    folder = find_folder(path)
    if folder is not None:
        return folder
    above = recognise(path.resolve().parent)
    *others, last = (layout.wanted for layout in layouts())
    hint = f"did you mean {above.path}?" if above else f"name {', '.join(others)}, or {last}"
    raise RefusedError(f"{path}: does not look like a save folder", hint)


def enclosing_folder(path: Path) -> SaveFolder | None:
    """The nearest save folder that `path` is or lies in."""
    return next((folder for folder, _ in enclosing_folders(path)), None)


def enclosing_folders(path: Path) -> Iterator[tuple[SaveFolder, str]]:
    """Each save folder that `path` is or lies in, the nearest first, with the path that it has in there."""
    # First as it was typed, since a part of a save may be a link to another disk.
    for start in dict.fromkeys([Path(os.path.abspath(path)), path.resolve()]):
        for place in (start, *start.parents):
            folder, inside = recognise(place), path_inside(place, start)
            if folder and (place == start or not folder.only or is_within(inside, folder.only)):
                yield folder, inside


def find_folder(path: Path) -> SaveFolder | None:
    return next(filter(None, map(recognise, _candidates(path))), None)


def recognise(path: Path) -> SaveFolder | None:
    if not os.path.isdir(path):
        return None
    path, names = real_path(path), names_in(path)
    return next(filter(None, (layout.recognise(path, names) for layout in layouts())), None)


def _candidates(path: Path) -> Iterator[Path]:
    # Saves beside a game's assets may be the leftovers of an old version, while it now uses a folder.
    is_install = os.path.isdir(path / "assets")
    if not is_install:
        yield path
    for layout in layouts():
        yield from layout.configured_folders(path)
        yield from (path / name for name in layout.inside_an_install)
    if is_install:
        yield path
