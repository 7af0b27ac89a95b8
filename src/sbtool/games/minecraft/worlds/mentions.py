"""Finding the files of mods, plugins and a server that name a player's UUID."""

from __future__ import annotations

import contextlib
import os
import re
import struct
from collections.abc import Collection, Iterator
from pathlib import Path
from uuid import UUID

from sbtool.core.binary import compression, gzip_file
from sbtool.core.errors import FormatError
from sbtool.core.files.own_names import is_ours

#: Beside the world of a server. usercache.json is left out, since the server renews it.
_OF_A_SERVER = ("ops.json", "whitelist.json", "banned-players.json", "config", "local", "plugins")
# Chunks are searched as chunks. The rest are programs, pictures, logs, and the game's spare copies.
_PASSED_OVER = (".mca", ".mcr", ".mcc", ".jar", ".zip", ".png", ".jpg", ".webp", ".log", ".dat_old", ".lock")
_NAME_CACHES = ("usercache.json", "usernamecache.json")
_LARGEST_FILE = 64 << 20


def files_naming(
    uuid: UUID, worlds: Collection[Path], server: Path | None, known: Collection[Path]
) -> list[Path]:
    """Those that have the id in their name or content, but for the `known` ones."""
    tops = [*worlds, *(server / name for name in _OF_A_SERVER if server)]
    files = {file for top in tops for file in _files_in(top)} - set(known)
    named = (file for file in files if _is_named_after(uuid, file, tops) or _holds(uuid, file))
    return sorted(named)


def _files_in(top: Path) -> Iterator[Path]:
    if top.is_file():
        yield top
    for folder, folders, names in os.walk(top):
        folders[:] = [name for name in folders if not is_ours(name)]
        wanted = (name for name in names if not (name.endswith(_PASSED_OVER) or name in _NAME_CACHES))
        yield from filter(Path.is_file, (Path(folder, name) for name in wanted if not is_ours(name)))


def _is_named_after(uuid: UUID, file: Path, tops: Collection[Path]) -> bool:
    inside = next(file.relative_to(top) for top in tops if file.is_relative_to(top))
    return uuid.hex in str(inside).lower().replace("-", "")


def _holds(uuid: UUID, file: Path) -> bool:
    try:
        if file.stat().st_size > _LARGEST_FILE:
            return False
        data = file.read_bytes()
    except OSError:
        return False
    with contextlib.suppress(FormatError):
        if data.startswith(b"\x1f\x8b"):
            data = gzip_file.unpack(data, file.name).data
        elif data.startswith(b"\x78"):
            data = compression.inflate(data, file.name)
    # Four Ints hold the same bytes as two Longs, which lie apart.
    if uuid.bytes[:8] in data and uuid.bytes[8:] in data:
        return True
    text = data.lower()
    as_ints = rb"[\s,]+".join(b"%d" % number for number in struct.unpack(">4i", uuid.bytes))
    return str(uuid).encode() in text or uuid.hex.encode() in text or bool(re.search(as_ints, text))
