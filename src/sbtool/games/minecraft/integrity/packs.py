"""What a world's data packs and its server's mods provide: namespaces, dimensions and their heights."""

from __future__ import annotations

import contextlib
import functools
import io
import json
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.values import Value
from sbtool.saves.folder.save_folder import names_in

_NAMESPACE = re.compile(r"(?:^|/)(?:data|assets)/([a-z0-9_.-]+)/.")
_TYPE_FILE = re.compile(r"(?:^|/)data/([^/]+)/dimension_type/(.+)\.json$")
_DIMENSION_FILE = re.compile(r"(?:^|/)data/([^/]+)/dimension/(.+)\.json$")
_MANIFESTS = ("fabric.mod.json", "quilt.mod.json", "META-INF/mods.toml", "META-INF/neoforge.mods.toml")
_MOD_ID = re.compile(rb"""(?:"id"\s*:|modId\s*=)\s*["']([a-z0-9_.-]+)["']""")
#: Beside mods/, where mods load packs from for every world.
_SHARED_PACKS = ("kubejs", "datapacks", "global_packs", "openloader", "config/openloader", "config/paxi")
_LARGEST_TEXT = 1 << 20
_LARGEST_INNER_JAR = 32 << 20
_UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)


class Contents:
    def __init__(self) -> None:
        self.namespaces: set[str] = set()
        self.dimensions: set[str] = set()
        #: Every definition of each type of dimension, since the order of the packs is not worked out.
        self.types: dict[str, list[Value]] = {}
        #: False if a pack or mod could not be read.
        self.is_complete = True

    def add_folder(self, top: Path) -> None:
        for folder, _, names in os.walk(top):
            for name in names:
                path = Path(folder, name)
                try:
                    if name.lower().endswith((".jar", ".zip")) and path.is_file():
                        self._add_archive(path)
                    elif kind := self._add_name(path.relative_to(top).as_posix()):
                        with path.open("rb") as file:
                            self._add_type(kind, file.read(_LARGEST_TEXT))
                except _UNREADABLE:
                    self.is_complete = False

    def _add_archive(self, file: Path | io.BytesIO) -> None:
        with zipfile.ZipFile(file) as archive:
            for member in archive.infolist():
                name = member.filename
                if (kind := self._add_name(name)) or name in _MANIFESTS:
                    with archive.open(member) as opened:
                        text = opened.read(_LARGEST_TEXT)
                    if kind:
                        self._add_type(kind, text)
                    else:
                        # What follows names the mods that this one goes with, which may be absent.
                        own = text.partition(b"[[dependencies")[0]
                        self.namespaces.update(found.decode() for found in _MOD_ID.findall(own))
                elif name.endswith(".jar") and isinstance(file, Path):
                    with archive.open(member) as opened:
                        self._add_archive(io.BytesIO(opened.read(_LARGEST_INNER_JAR)))

    def _add_name(self, name: str) -> str | None:
        """Note a file's namespace and dimension, and give the type of dimension that it defines, if any."""
        # Mods add tags and recipes in the namespaces of others, whether those are installed or not.
        if (space := _NAMESPACE.search(name)) and not re.search("/(?:tags|recipes?)/", name):
            self.namespaces.add(space[1])
        if dimension := _DIMENSION_FILE.search(name):
            self.dimensions.add(f"{dimension[1]}:{dimension[2]}")
        kind = _TYPE_FILE.search(name)
        return f"{kind[1]}:{kind[2]}" if kind else None

    def _add_type(self, name: str, text: bytes) -> None:
        definition = None
        with contextlib.suppress(ValueError, RecursionError):
            definition = json.loads(text)
        self.types.setdefault(name, []).append(definition)


class Packs:
    def __init__(self, world: Path, server: Path | None) -> None:
        self._world = world
        #: The server's mods/, if it has one.
        self.mods = server / "mods" if server and os.path.isdir(server / "mods") else None

    @functools.cached_property
    def contents(self) -> Contents:
        contents = Contents()
        for folder in self._folders():
            contents.add_folder(folder)
        return contents

    def has_jar_named_after(self, namespace: str) -> bool:
        """Whether a jar that cannot be read has the name of this mod."""
        plain = re.compile("[^a-z0-9]")
        jars = [name for name in names_in(self.mods) if name.endswith(".jar")] if self.mods else []
        named = (name for name in jars if plain.sub("", namespace) in plain.sub("", name.lower()))
        return any(self.mods and not zipfile.is_zipfile(self.mods / name) for name in named)

    def _folders(self) -> Iterator[Path]:
        packs = self._world / "datapacks"
        yield packs
        yield from (packs / name for name in names_in(packs) if os.path.islink(packs / name))
        if self.mods:
            yield self.mods
            yield from (self.mods.parent / name for name in _SHARED_PACKS)
