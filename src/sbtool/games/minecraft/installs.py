"""Telling what a Minecraft folder is: a server, an install, a world, a pack, or mods for some loader."""

from __future__ import annotations

import os
from collections import Counter
from pathlib import Path

from sbtool.saves.folder.save_folder import names_in

#: What each loader leaves in a game's or server's folder. One that builds on another comes before it.
_LOADER_MARKS = {
    "NeoForge": ("libraries/net/neoforged", "neoforge-*.jar", "config/neoforge-*.toml"),
    "Forge": ("libraries/net/minecraftforge", "forge-*.jar", "config/forge-*.toml", "config/forge.cfg"),
    "Quilt": (".quilt", "quilt-server-*"),
    "Fabric": (".fabric", "fabric-server-*", "libraries/net/fabricmc"),
    "Paper": ("config/paper-global.yml", "paper.yml", "paper-*.jar"),
    "Spigot": ("spigot.yml", "bukkit.yml"),
    "Bedrock": ("bedrock_server*", "behavior_packs", "minecraftWorlds"),
}
_LOADERS_BY_MANIFEST = {
    "META-INF/neoforge.mods.toml": "NeoForge",
    "META-INF/mods.toml": "Forge",
    "mcmod.info": "Forge",
    "fabric.mod.json": "Fabric",
    "quilt.mod.json": "Quilt",
    "paper-plugin.yml": "Paper",
    "plugin.yml": "Spigot",
}
_KINDS_BY_FILE = {
    "server.properties": "server",
    "level.dat": "world",
    "level.dat_old": "world",
    "pack.mcmeta": "pack",
    "launcher_profiles.json": "install",
    "minecraftinstance.json": "install",
    "mmc-pack.json": "install",
    ".minecraft": "install",
}
_JARS_OPENED = 12


def describe(path: Path) -> str | None:
    """Such as `a Minecraft Forge server`, or None if nothing says that it is Minecraft's."""
    if not os.path.isdir(path):
        loader = _loader_of_jar(path) if path.suffix.lower() == ".jar" else None
        return loader and f"a mod for Minecraft {loader}"
    if os.path.basename(os.path.abspath(path)) in ("mods", "plugins"):
        around = _folder(Path(os.path.abspath(path)).parent)
        if around and any(path.glob("*.jar")):
            return f"the mods folder of {around}"
    if loader := _loader_of_jars(path):
        return _folder(path) or f"a folder of mods for Minecraft {loader}"
    return _folder(path)


def holds_worlds(path: Path) -> bool:
    return any(any(path.glob(f"{folder}*/level.dat")) for folder in ("", "saves/", "worlds/"))


def _folder(path: Path) -> str | None:
    kind = next((kind for name, kind in _KINDS_BY_FILE.items() if os.path.exists(path / name)), None)
    marked = (name for name, marks in _LOADER_MARKS.items() if any(any(path.glob(mark)) for mark in marks))
    loader = None if kind in ("world", "pack") else next(marked, None) or _loader_of_jars(path / "mods")
    if not (kind or loader or {"options.txt", "saves"} <= names_in(path)):
        return None
    return " ".join(filter(None, ["a Minecraft", loader, kind or "install"]))


def _loader_of_jars(folder: Path) -> str | None:
    jars = sorted(name for name in names_in(folder) if name.lower().endswith(".jar"))[:_JARS_OPENED]
    votes = Counter(filter(None, (_loader_of_jar(folder / name) for name in jars)))
    return votes.most_common(1)[0][0] if votes else None


def _loader_of_jar(path: Path) -> str | None:
    import zipfile

    if not os.path.isfile(path):
        return None
    try:
        with zipfile.ZipFile(path) as jar:
            names = set(jar.namelist())
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return None
    return next((loader for name, loader in _LOADERS_BY_MANIFEST.items() if name in names), None)
