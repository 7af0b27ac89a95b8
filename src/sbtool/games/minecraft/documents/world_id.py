"""The uid.dat of a Bukkit, Spigot or Paper world: its UUID as 16 raw bytes."""

from __future__ import annotations

import os
from collections.abc import Iterator

from sbtool.core.files.source import Source
from sbtool.core.json.write import iter_json
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.tree import ValueTree

_SIZE = 16


class WorldIdDocument(Document):
    description = "Minecraft server's world id"
    reader = "dump"
    format = "world-id"

    def __init__(self, source: Source) -> None:
        import uuid

        super().__init__(source.name, source)
        self._value = {"uuid": str(uuid.UUID(bytes=source.read_all()))}

    def summary(self) -> dict[str, Value]:
        return dict(self._value)

    def dump(self) -> Iterator[bytes]:
        return iter_json(self._value)

    def value_tree(self) -> ValueTree:
        return ValueTree(
            self._value, "a world's id is read-only; delete the file, and the server makes a new one"
        )


def is_world_id(source: Source) -> bool:
    return source.size == _SIZE and os.path.basename(source.name).lower() == "uid.dat"
