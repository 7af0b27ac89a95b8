"""Mods that the game has and sbtool does not see. What they define would look removed."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.wording import first_few
from sbtool.games.starbound.formats import boot_config
from sbtool.games.starbound.formats.assets.locate import asset_folders, is_install
from sbtool.games.starbound.formats.assets.workshop import is_workshop
from sbtool.games.starbound.logs.sources import LoggedSource
from sbtool.games.starbound.mods.loading.choosing import local_path
from sbtool.games.starbound.mods.loading.mod_set import ModChoice, file_of
from sbtool.saves.folder.save_folder import names_in

_NAMES_SHOWN = 5


class Unseen(NamedTuple):
    #: Sentences, each a sign that mods are merely out of sight.
    signs: list[str]
    #: The mods of the game's last run that have since left a folder which is still there.
    removed: list[str]


def unseen_mods(choice: ModChoice, found: Sequence[tuple[str | None, str]]) -> Unseen:
    """Hold the name and path of each source that was found against the game's folders and its last log."""
    folders = [one for path in choice.paths for one in (asset_folders(path) if is_install(path) else [path])]
    unseen = Unseen([*_dead_links(folders), *_lost_folders(choice.paths)], [])
    if not (choice.last_run and choice.install):
        return unseen
    has_workshop = any(is_workshop(folder) and os.path.isdir(folder) for folder in folders)
    log = choice.last_run.file
    for folder, sources in _not_found(choice.last_run.sources, found, choice.install).items():
        names = [source.name or file_of(source.path) for source in sources]
        loaded = f"{log} says that the game last loaded {first_few(names, _NAMES_SHOWN)} from {folder}"
        if any(os.path.exists(local_path(source.path, choice.install)) for source in sources):
            unseen.signs.append(f"{loaded}, which is not among the paths that were read")
        elif not (os.path.isdir(folder) or (is_workshop(folder) and has_workshop)):
            unseen.signs.append(f"{loaded}, which is not there")
        elif sources[1:] and os.path.isdir(folder) and not names_in(folder):
            # That is how the mount point of a disk looks while the disk is away.
            unseen.signs.append(f"{loaded}, which is now empty")
        else:
            unseen.removed.extend(names)
    return unseen


def _not_found(
    logged: Sequence[LoggedSource], found: Sequence[tuple[str | None, str]], install: Path
) -> dict[Path, list[LoggedSource]]:
    """The logged sources that were not found, by the folder of mods that they were in."""
    names = {name or file_of(Path(path)) for name, path in found}
    paths = {os.path.realpath(path) for _, path in found}
    by_folder = defaultdict(list)
    for source in logged:
        path = local_path(source.path, install)
        if (source.name or file_of(source.path)) not in names and os.path.realpath(path) not in paths:
            by_folder[path.parent.parent if is_workshop(path.parent.parent) else path.parent].append(source)
    return by_folder


def _dead_links(folders: Sequence[Path]) -> Iterator[str]:
    """The links that lead nowhere, among the folders of mods, above them and in them."""
    places: dict[Path, None] = {}
    for folder in (Path(os.path.abspath(folder)) for folder in folders):
        members = [folder / name for name in sorted(names_in(folder)) if not name.startswith((".", "_"))]
        items = [member / "contents.pak" for member in members] if is_workshop(folder) else []
        places |= dict.fromkeys([*folder.parents, folder, *members, *items])
    for place in places:
        if os.path.lexists(place) and not os.path.exists(place):
            yield f"{place} is a link to a place that is not there"


def _lost_folders(paths: Sequence[Path]) -> Iterator[str]:
    """The folders outside an install that it is set up to read, and that are not there."""
    for install in filter(is_install, paths):
        keys = ("assetDirectories", "assetSources")
        named = (os.path.abspath(folder) for key in keys for folder in boot_config.folders_of(install, key))
        for folder in map(Path, dict.fromkeys(named)):
            if not os.path.lexists(folder) and not folder.is_relative_to(os.path.abspath(install)):
                yield f"{boot_config.FILE_NAME} names {folder}, which is not there"
