"""The folders of Steam Workshop items that an install loads."""

from __future__ import annotations

import os
from pathlib import Path, PurePath

from sbtool.games.starbound.formats import boot_config
from sbtool.games.starbound.formats.assets.programs import has_client, has_server

_WORKSHOP = Path("workshop", "content", "211820")
_SWITCH = "includeUGC"


def is_workshop(folder: PurePath) -> bool:
    return folder.name == _WORKSHOP.name


def workshop_folders(install: Path) -> list[Path]:
    """Where the install's Workshop items would be. The folders need not exist."""
    if not loads_workshop(install):
        return []
    # Steam keeps the game in steamapps/common/Starbound.
    own = [place.parent.parent / _WORKSHOP for place in (install.resolve(), Path(os.path.abspath(install)))]
    folders = [install, *boot_config.storage_folders(install)]
    if (
        not _is_open(install)
        or any(map(os.path.isdir, own))
        or (has_server(folders) and not has_client(folders))
    ):
        return own
    from sbtool.saves.folder.installs import steam_apps

    # OpenStarbound asks Steam for the items, wherever it is installed itself.
    return [*own, *(apps / _WORKSHOP for apps in steam_apps())]


def loads_workshop(install: Path) -> bool:
    """Whether the Workshop is on. Only OpenStarbound has a switch, in its settings or in sbinit.config."""
    if _is_open(install):
        settings = [folder / "starbound.config" for folder in boot_config.storage_folders(install)]
        for configs in settings, boot_config.configs_of(install):
            values = [boot_config.setting(config, _SWITCH) for config in configs]
            if stated := [value for value in values if isinstance(value, bool)]:
                return any(stated)
    return True


def _is_open(install: Path) -> bool:
    folders = [install / "assets", *boot_config.folders_of(install, "assetDirectories")]
    return any(os.path.exists(folder / name) for folder in folders for name in ("opensb.pak", "opensb"))
