"""The worlds among the files of a save folder or a snapshot."""

from __future__ import annotations

from sbtool.saves.entries import ROOT, child_of, name_of, parent_of
from sbtool.saves.folder.view import FolderView

LEVEL_FILES = ("level.dat", "level.dat_old")
SERVER_SETTINGS = "server.properties"
_BUKKIT_DIMENSIONS = {"DIM-1": "nether", "DIM1": "the_end"}


def worlds_in(view: FolderView) -> set[str]:
    """The paths of their folders."""
    return {parent_of(path) for path in view.entries if name_of(path) in LEVEL_FILES and path.count("/") <= 2}


def main_worlds(view: FolderView) -> set[str]:
    """The worlds that are no dimension of another."""
    worlds = worlds_in(view)
    return worlds.difference(*(bukkit_parts(view, world) for world in worlds))


def bukkit_parts(view: FolderView, world: str) -> set[str]:
    """The folders beside a world in which Bukkit keeps its other dimensions, such as world_nether."""
    if world == ROOT:
        return set()
    start, parts = f"{world}_", set()
    for path in (path for path in view.entries if path.startswith(start)):
        ending, *steps = path.removeprefix(start).split("/")
        if steps[:1] == ["dimensions"]:
            is_part = len(steps) > 2 and ending in ("_".join(steps[1:]), "_".join(steps[2:]))
        else:
            is_marked = bool(steps) and steps[0] in (*LEVEL_FILES, *_BUKKIT_DIMENSIONS)
            is_part = is_marked and ending in _BUKKIT_DIMENSIONS.values()
        if is_part and child_of(start + ending, "region") not in view.entries:
            parts.add(start + ending)
    return parts
