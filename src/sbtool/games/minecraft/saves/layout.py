"""Where Minecraft keeps its worlds, and the players in them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import ClassVar

from sbtool.core.values import dig
from sbtool.saves.entries import ROOT, Entries, child_of, name_of, parent_of
from sbtool.saves.folder.layout import SaveLayout, identity_in
from sbtool.saves.folder.save_folder import SaveFolder, is_most, names_in
from sbtool.saves.folder.view import FolderView, Item

_PLAYER = re.compile(r"(?:(.*)/)?(?:playerdata|players/data)/([0-9a-f-]{36})\.dat")
PLAYER_FILES = (
    "playerdata/{}.dat",
    "playerdata/{}.dat_old",
    "stats/{}.json",
    "advancements/{}.json",
    "players/data/{}.dat",
    "players/data/{}.dat_old",
    "players/stats/{}.json",
    "players/advancements/{}.json",
)
_LEVEL_FILES = ("level.dat", "level.dat_old")
_PART_OF_A_WORLD = re.compile(
    r"(?:^|/)(?:region|entities|poi|DIM-?\d+|dimensions|playerdata|players|data|db|[^/]+\.(?:dat|mc[acr]))$"
)
# LevelDB's files are watched together, as a joint folder.
_NOT_WATCHED = re.compile(r"\.(?:ldb|dat_old)$|(?:^|/)db/", re.IGNORECASE)
_LARGE_CHUNK = re.compile(r"c\.(-?\d{1,9})\.(-?\d{1,9})\.mcc")
_TICKS_PER_SECOND = 20
_BEDROCK_WORLDS = "games/com.mojang/minecraftWorlds"


class MinecraftLayout(SaveLayout):
    wanted = "a Minecraft world or saves folder"
    inside_an_install = ("saves", "minecraftWorlds", "worlds")
    installs: ClassVar[Mapping[str, Sequence[str]]] = {
        "win32": (
            "APPDATA/.minecraft/saves",
            f"APPDATA/Minecraft Bedrock/Users/*/{_BEDROCK_WORLDS}",
            f"LOCALAPPDATA/Packages/Microsoft.MinecraftUWP_8wekyb3d8bbwe/LocalState/{_BEDROCK_WORLDS}",
        ),
        "darwin": (
            "~/Library/Application Support/minecraft/saves",
            f"~/Library/Application Support/mcpelauncher/{_BEDROCK_WORLDS}",
        ),
        "linux": (
            "~/.minecraft/saves",
            "~/.var/app/com.mojang.Minecraft/.minecraft/saves",
            f"~/.local/share/mcpelauncher/{_BEDROCK_WORLDS}",
            f"~/.var/app/io.mrarm.mcpelauncher/data/mcpelauncher/{_BEDROCK_WORLDS}",
        ),
    }

    def recognise(self, path: Path, names: set[str]) -> SaveFolder | None:
        return SaveFolder(path, self.game) if _is_world(path) or _holds_worlds(path, names) else None

    def is_collection(self, path: Path) -> bool:
        return not (_is_world(path) or os.path.isfile(path / "server.properties"))

    def identity(self, path: Path) -> str | None:
        return identity_in(*(path / name for name in _LEVEL_FILES))

    def parts_beside(self, path: Path) -> Iterator[Path]:
        """The Nether and the End of a Bukkit world."""
        beside = (path.parent / f"{path.name}{ending}" for ending in ("_nether", "_the_end"))
        return filter(_is_world, beside if _is_world(path) else ())

    def holds_saves_at(self, folder: SaveFolder, path: str, target: str) -> bool:
        is_emptied = "/" not in path and os.path.isdir(target) and not names_in(Path(target))
        is_in_world = _is_world(folder.path) or _is_world(folder.path / path.partition("/")[0])
        return _is_world(Path(target)) or is_emptied or (is_in_world and bool(_PART_OF_A_WORLD.search(path)))

    def worlds(self, view: FolderView) -> Iterator[Item]:
        levels = (path for path in view.entries if name_of(path) in _LEVEL_FILES)
        for world in {parent_of(path) for path in levels if path.count("/") <= 2}:
            facts = view.facts(child_of(world, "level.dat"))
            yield Item.of(
                "world",
                view.folder_name(world),
                world,
                {world},
                facts.get("name"),
                facts.get("played_seconds"),
            )

    def needed_with(self, items: Sequence[Item], stored: FolderView, present: FolderView) -> dict[str, bytes]:
        from sbtool.games.minecraft.bedrock.in_saves import restoring_logs

        return restoring_logs(items, stored, present)

    def characters(self, view: FolderView) -> Iterator[Item]:
        from sbtool.games.minecraft.bedrock.in_saves import players_in

        yield from players_in(view)
        cache = view.json("usercache.json")
        users = cache if isinstance(cache, list) else []
        names = {str(dig(user, "uuid")): dig(user, "name") for user in users}
        for match in filter(None, map(_PLAYER.fullmatch, view.entries)):
            world, uuid = match[1] or ROOT, match[2]
            paths = {child_of(world, name.format(uuid)) for name in PLAYER_FILES}
            played = _play_time(view, paths)
            yield Item.of("character", uuid, match[0], paths, names.get(uuid) or uuid, played)

    def plain_name(self, name: str) -> str:
        return re.sub("§.", "", name)

    def is_watched(self, path: str) -> bool:
        return not _NOT_WATCHED.search(path)

    def only_grows(self, path: str) -> bool:
        # It does take chunks out of the regions in entities/ and poi/.
        return name_of(parent_of(path)) == "region" and path.endswith((".mca", ".mcr"))

    def is_never_empty(self, path: str, present: Entries) -> bool:
        """True of a world's terrain alone: dimensions and players are reset by deleting their folders."""
        return name_of(path) in ("region", "db") and child_of(parent_of(path), "level.dat") in present

    def why_gone(self, path: str, old: Entries, present: Entries) -> str | None:
        folder = parent_of(path)
        if name_of(path) == "level.dat" and any(
            child_of(folder, name) in present for name in ("region", "db", "dimensions")
        ):
            return "it is gone, and the world does not load without it"
        if name_of(folder) == "db" and path.endswith(".log") and _is_lost_log(path, old, present):
            return "it is gone, and no table has taken in what was saved there"
        if match := _LARGE_CHUNK.fullmatch(name_of(path)):
            region = child_of(folder, f"r.{int(match[1]) >> 5}.{int(match[2]) >> 5}.mca")
            if region in old and region in present and old[region].sha256 == present[region].sha256:
                return "it is gone, and its region has not changed"
        return None


def _is_lost_log(path: str, old: Entries, present: Entries) -> bool:
    """Whether the game's own log, the first, went without a change of the manifest. Later ones are edits."""
    beside = [each for each in old if parent_of(each) == parent_of(path)]
    manifests = [each for each in beside if name_of(each).startswith("MANIFEST-")]
    is_first = path == min(each for each in beside if each.endswith(".log"))
    is_untouched = all(each in present and present[each].sha256 == old[each].sha256 for each in manifests)
    return bool(old[path].size and manifests) and is_first and is_untouched


def _is_world(path: Path) -> bool:
    return any(os.path.isfile(path / name) for name in _LEVEL_FILES)


def _holds_worlds(path: Path, names: set[str]) -> bool:
    worlds = sum(_is_world(path / name) for name in names)
    is_named_so = (path.name == "saves" and (worlds > 0 or not names)) or path.name == "minecraftWorlds"
    return is_named_so or (worlds > 0 and "server.properties" in names) or is_most(worlds, names)


def _play_time(view: FolderView, paths: set[str]) -> int | None:
    stats = [path for path in sorted(paths) if "stats/" in path and view.has_file(path)]
    if not stats:
        return None
    ticks = dig(view.json(stats[0]), "stats", "minecraft:custom", "minecraft:play_time")
    return ticks // _TICKS_PER_SECOND if isinstance(ticks, int) else None
