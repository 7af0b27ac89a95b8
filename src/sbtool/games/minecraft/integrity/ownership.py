"""Telling the files that the game loads from those that mods, plugins and crashes leave among them."""

from __future__ import annotations

import os
import re
from pathlib import Path

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.documents.findings import Cause, Finding
from sbtool.games.minecraft.formats.names import TEMPORARY
from sbtool.games.minecraft.formats.packing import unpack
from sbtool.games.minecraft.integrity.world import is_java_world

_GAMES_OWN = re.compile(
    r"(?:^|/)(?:level\.dat(?:_old)?|uid\.dat|[^/]*\.mc[acr]"
    r"|(?:map_[0-9]+|idcounts|scoreboard|raids\w*|villages\w*|servers|random_sequences|chunks)\.dat)$"
    r"|^(?:playerdata|players/data)/[0-9a-f-]{36}\.dat(?:_old)?$|^players/[^/]+\.dat$"
    r"|^(?:players/)?(?:stats|advancements)/[^/]+$|(?:^|/)data/minecraft/|^(?:datapacks|generated)/"
    r"|^(?:ops|whitelist|usercache|banned-players|banned-ips)\.json$"
)
_OF_MODS = ("config", "defaultconfigs", "kubejs", "local", "mods", "plugins", "scripts", "libraries")
_TEXTS = (".json", ".snbt", ".mcmeta", ".config", ".txt")
_DEEPEST = 12
_GZIP_MAGIC = b"\x1f\x8b"
_COMPOUND_ID = b"\x0a"
_UNPARSED = Cause("a file of a mod or plugin does not parse, which may be as that mod wants it", 1)


def excuse(name: str, fault: Finding) -> list[Finding] | None:
    """What to say in place of `fault` for a file that does not open, if the game does not load it anyway."""
    path = Path(os.path.abspath(name))
    if TEMPORARY.search(path.as_posix()) and (path.name[:5] != "level" or is_java_world(path.parent)):
        return []
    if not path.is_file() or not _is_of_a_mod(path):
        return None
    with Source.open(path) as source:
        # What was plainly NBT, or was stored by the game for a mod and is now zeros, is damaged.
        if source.head(2) == _GZIP_MAGIC and not _is_whole_and_no_nbt(source):
            return None
        if path.parent.name == "data" and path.suffix == ".dat" and not any(map(any, source.chunks())):
            return None
    if path.suffix not in _TEXTS:
        return [] if path.suffix in (".dat", ".dat_old", ".nbt", "") else None
    problem = f"{fault.problem}; the game itself does not read this file"
    return [Finding("note", fault.place, problem, None, _UNPARSED)]


def _is_whole_and_no_nbt(source: Source) -> bool:
    """Whether a gzip file passes its checksum, and holds something in a format of its own."""
    if source.size > limits.max_inflate():
        return False
    try:
        payload, _ = unpack(source.read_all(), source.name)
    except FormatError:
        return False
    return payload[:1] not in (b"", _COMPOUND_ID)


def _is_of_a_mod(path: Path) -> bool:
    for folder in path.parents[:_DEEPEST]:
        inside = path.relative_to(folder)
        if is_java_world(folder):
            return not _GAMES_OWN.search(inside.as_posix())
        is_server = os.path.isfile(folder / "server.properties") and not os.path.isdir(folder / "worlds")
        is_client = inside.parts[0] in _OF_MODS and os.path.isdir(folder / "saves")
        if is_server or is_client:
            return not _GAMES_OWN.search(inside.as_posix())
    return False
