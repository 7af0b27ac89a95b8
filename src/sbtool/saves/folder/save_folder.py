"""A save folder, and what the games share in telling one."""

from __future__ import annotations

import os
from pathlib import Path
from typing import NamedTuple

from sbtool.core.files.canonical_paths import real_path
from sbtool.core.files.links import is_link
from sbtool.core.files.own_names import is_ours
from sbtool.core.game import game_called
from sbtool.saves.entries import from_system
from sbtool.saves.no_game import NO_GAME


class SaveFolder(NamedTuple):
    #: Absolute, with links resolved: it is also the folder's name in a store.
    path: Path
    #: The game's `name`.
    game: str
    #: Where the saves lie among the game's own files, the names that are saves. Otherwise empty.
    only: tuple[str, ...] = ()

    @property
    def game_title(self) -> str:
        return "loose" if self.game == NO_GAME else game_called(self.game).title


def is_vacant(path: Path) -> bool:
    """Whether `path` is missing, or a folder with nothing in it."""
    return not os.path.lexists(path) or all(map(is_ours, os.listdir(path)))


def names_in(folder: Path) -> set[str]:
    """The names in a folder but for hidden ones and our own; none if it cannot be listed."""
    try:
        return {name for name in os.listdir(folder) if not (name.startswith(".") or is_ours(name))}
    except OSError:
        return set()


def linked_folders(folder: Path) -> dict[Path, str]:
    """Where the links at the top of a folder lead, if that is to a folder, each with the link's name."""
    links = (path for name in names_in(folder) if is_link(path := folder / name) and os.path.isdir(path))
    targets = {real_path(link): from_system(link.name) for link in links}
    return {target: name for target, name in targets.items() if not folder.is_relative_to(target)}


def is_most(count: int, names: set[str]) -> bool:
    """Whether `count` is half of `names` or more. One world among downloads makes no save folder."""
    return count > 0 and 2 * count >= len(names)
