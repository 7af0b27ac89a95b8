"""Telling whether a folder is a game's save folder, and which parts of it are the save."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import RefusedError
from sbtool.core.files.safe_write import is_ours

STARBOUND, MINECRAFT, STARMADE = "starbound", "minecraft", "starmade"
GAME_NAMES = {STARBOUND: "Starbound", MINECRAFT: "Minecraft", STARMADE: "StarMade"}
STARBOUND_PARTS = ("player", "universe")

_STARBOUND_FILE = re.compile(r"\.(?:player|world|shipworld|clientcontext)\b|^universe\.", re.IGNORECASE)
_STARBOUND_SETTINGS = {"starbound.config", "starbound_server.config"}
_STARMADE_PARTS = ("blueprints", "blueprints-default", "blueprints-stations", "server-database", "templates")
_STARMADE_FILE = re.compile(r"ENTITY_.*\.ent|FACTIONS\.fac|header\.smbph")
_LEVEL_FILES = ("level.dat", "level.dat_old")
_PART_OF_A_WORLD = re.compile(
    r"(?:^|/)(?:region|entities|poi|DIM-?\d+|dimensions|playerdata|players|data|db|[^/]+\.(?:dat|mc[acr]))$"
)
# Where the save folder is, seen from the folder that people think of as the game's.
_INSIDE_AN_INSTALL = (
    "storage",
    "giraffe_storage",
    "koala_storage",
    "game/storage",
    "saves",
    "minecraftWorlds",
    "worlds",
    "StarMade",
)


class SaveFolder(NamedTuple):
    #: Absolute, with links resolved: it is also the folder's name in a store.
    path: Path
    game: str
    #: Where the saves lie among the game's own files, the names that are saves. Otherwise empty.
    only: tuple[str, ...] = ()

    def holds_saves_at(self, path: str, target: str) -> bool:
        """Whether the game keeps saves behind the link at `path`, so that a backup has to follow it."""
        if self.game == STARBOUND:
            is_save_file = path.partition("/")[0] in STARBOUND_PARTS and _STARBOUND_FILE.search(path)
            return path in (*STARBOUND_PARTS, "player/backup") or bool(is_save_file)
        if self.game == MINECRAFT:
            is_emptied = "/" not in path and os.path.isdir(target) and not _names(Path(target))
            is_in_world = _is_world(self.path) or _is_world(self.path / path.partition("/")[0])
            return (
                _is_world(Path(target)) or is_emptied or (is_in_world and bool(_PART_OF_A_WORLD.search(path)))
            )
        return not self.only or path.partition("/")[0] in self.only


def open_folder(path: Path) -> SaveFolder:
    """The save folder that `path` is, or the one that belongs to the install at `path`."""
    os.listdir(path)  # If it is missing or cannot be read, that is the thing to say.
    folder = find_folder(path)
    if folder is not None:
        return folder
    above = recognise(path.resolve().parent)
    hint = "name Starbound's storage folder, a Minecraft world or saves folder, or StarMade's game folder"
    raise RefusedError(
        f"{path}: does not look like a save folder", f"did you mean {above.path}?" if above else hint
    )


def find_folder(path: Path) -> SaveFolder | None:
    return next(filter(None, map(recognise, _candidates(path))), None)


def recognise(path: Path) -> SaveFolder | None:
    names = _names(path)
    if not os.path.isdir(path):
        return None
    path = path.resolve()
    if _is_starbound(path, names):
        # The first betas kept their saves beside the assets.
        return SaveFolder(path, STARBOUND, STARBOUND_PARTS if "assets" in names else ())
    if "StarMade.jar" in names:
        return SaveFolder(path, STARMADE, _STARMADE_PARTS)
    if _is_world(path):
        return SaveFolder(path, MINECRAFT)
    children = [path / name for name in names if os.path.isdir(path / name)]
    worlds = sum(map(_is_world, children))
    is_named_so = (path.name == "saves" and (worlds or not names)) or path.name == "minecraftWorlds"
    if is_named_so or (worlds and "server.properties" in names) or _is_most(worlds, names):
        return SaveFolder(path, MINECRAFT)
    if "server-database" in names or _is_starmade_data(path):
        return SaveFolder(path, STARMADE)
    for folder in (path, path / "blueprints"):
        inside = _names(folder)
        if _is_most(sum(_is_starmade_data(folder / name) for name in inside), inside):
            return SaveFolder(path, STARMADE, () if folder == path else _STARMADE_PARTS)
    return None


def is_vacant(path: Path) -> bool:
    """Whether `path` is missing, or a folder with nothing in it."""
    return not os.path.lexists(path) or all(map(is_ours, os.listdir(path)))


def _candidates(path: Path) -> Iterator[Path]:
    # A later Starbound beside the leftovers of the first betas uses its own folder.
    is_install = os.path.isdir(path / "assets")
    if not is_install:
        yield path
    yield from _configured_storage(path)
    yield from (path / name for name in _INSIDE_AN_INSTALL)
    if is_install:
        yield path


def _configured_storage(install: Path) -> Iterator[Path]:
    from sbtool.games.starbound.formats import boot_config

    for folder in [install, *(install / name for name in sorted(_names(install)))]:
        if os.path.isfile(config := folder / boot_config.FILE_NAME):
            yield from boot_config.configured_folders(config, "storageDirectory")


def _names(folder: Path) -> set[str]:
    try:
        return {name for name in os.listdir(folder) if not name.startswith(".")}
    except OSError:
        return set()


def _is_starbound(path: Path, names: set[str]) -> bool:
    parts = [part for part in STARBOUND_PARTS if os.path.isdir(path / part)]
    if parts and (len(parts) == 2 or len(names) == 1):
        return True
    has_saves = any(_STARBOUND_FILE.search(name) for part in parts for name in _names(path / part))
    # The first betas kept their settings beside the executable, among files that are no saves.
    return has_saves or (bool(names & _STARBOUND_SETTINGS) and all(map(_is_starbound_own, names)))


def _is_starbound_own(name: str) -> bool:
    return name in STARBOUND_PARTS or name.startswith("starbound") or is_ours(name)


def _is_world(path: Path) -> bool:
    return any(os.path.isfile(path / name) for name in _LEVEL_FILES)


def _is_starmade_data(path: Path) -> bool:
    return any(map(_STARMADE_FILE.fullmatch, _names(path)))


def _is_most(count: int, names: set[str]) -> bool:
    """One world among a person's downloads does not make those a save folder."""
    return count > 0 and 2 * count >= len(names)
