"""Whether the game or its dedicated server is run from an install or a storage folder."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from sbtool.games.starbound.formats import boot_config
from sbtool.saves.folder.save_folder import names_in

_CLIENT, _SERVER = "starbound", "starbound_server"


def has_client(folders: Sequence[Path]) -> bool:
    return _has_run(folders, _CLIENT) or _is_installed(folders, _CLIENT)


def has_server(folders: Sequence[Path]) -> bool:
    """Whether a server has run there, or nothing else can. Every copy of the game comes with one."""
    return _has_run(folders, _SERVER) or (_is_installed(folders, _SERVER) and not has_client(folders))


def _has_run(folders: Sequence[Path], program: str) -> bool:
    return any({f"{program}.config", f"{program}.log"} & names_in(folder) for folder in folders)


def _is_installed(folders: Sequence[Path], program: str) -> bool:
    beside = (config.parent for folder in folders for config in boot_config.configs_of(folder))
    names = (name.lower() for folder in beside for name in names_in(folder))
    return not {program, f"{program}.exe", f"{program}.app"}.isdisjoint(names)
