"""A save folder, and what the games share in telling one."""

from __future__ import annotations

import os
from pathlib import Path
from typing import NamedTuple

from sbtool.core.files.own_names import is_ours
from sbtool.core.game import game_called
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


def is_most(count: int, names: set[str]) -> bool:
    """Whether `count` is half of `names` or more. One world among downloads makes no save folder."""
    return count > 0 and 2 * count >= len(names)
