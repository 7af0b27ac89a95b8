"""A world for work that is shared out among processes, and that has no end at which to close a file."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import IO, Any, cast

from sbtool.core.errors import RefusedError
from sbtool.core.files.source import Source
from sbtool.games.minecraft.bedrock.storage.world import World


class _Reopened(io.RawIOBase):
    """A file that is open only during each read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._offset = 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._offset = offset + (self._path.stat().st_size if whence == os.SEEK_END else 0)
        return self._offset

    def read(self, size: int = -1) -> bytes:
        with self._path.open("rb") as file:
            file.seek(self._offset)
            return file.read(size)


def world_at(path: Path) -> World | None:
    if path.is_dir():
        return World.in_folder(path)
    return World.in_archive(Source(cast(IO[bytes], _Reopened(path)), str(path))) if path.is_file() else None


class Shared:
    """Another process is sent only the path, and opens the world when it needs it."""

    def __init__(self, world: World) -> None:
        self._path = world.path
        self._world: World | None = world

    def __getstate__(self) -> dict[str, Any]:
        return {"_path": self._path, "_world": None}

    @property
    def world(self) -> World:
        self._world = self._world or world_at(self._path)
        if self._world is None:
            raise RefusedError(f"{self._path}: the world changed while it was being read")
        return self._world
