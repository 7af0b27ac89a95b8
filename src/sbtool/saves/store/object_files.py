"""The files of a folder of objects. A name says what the file is, so that damage inside cannot hide that."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from sbtool.core.files.long_paths import any_length

Kind = Literal["whole", "plain", "pieces", "patch"]

_NAME = re.compile(r"([0-9a-f]{64})(?:\.(0|[1-9][0-9]{0,9})(?:\.from\.([0-9a-f]{64})|(\.pieces))?\.zst)?")
_PREFIXES = frozenset(f"{number:02x}" for number in range(256))


class ObjectFile(NamedTuple):
    #: Of the content.
    sha256: str
    kind: Kind
    #: Of this file, so that one that was cut short shows without being read. A plain one does not say.
    size: int = 0
    #: The hash of what a patch is against.
    base: str = ""

    @classmethod
    def named(cls, name: str) -> ObjectFile | None:
        if not (match := _NAME.fullmatch(name)):
            return None
        sha256, size, base, pieces = match.groups("")
        kind: Kind = "patch" if base else "pieces" if pieces else "whole" if size else "plain"
        return cls(sha256, kind, int(size or 0), base)

    @property
    def name(self) -> str:
        if self.kind == "plain":
            return self.sha256
        detail = {"whole": "", "pieces": ".pieces", "patch": f".from.{self.base}"}[self.kind]
        return f"{self.sha256}.{self.size}{detail}.zst"

    @property
    def stands_alone(self) -> bool:
        return self.kind in ("whole", "plain")


class ObjectFiles:
    """The files of a folder of objects. Each subfolder is listed once, when it is first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._listed: dict[str, dict[str, list[ObjectFile]]] = {}
        self._patches: dict[str, list[ObjectFile]] | None = None

    def forget(self) -> None:
        self._listed, self._patches = {}, None

    def path_of(self, file: ObjectFile) -> str:
        return any_length(os.sep.join((str(self.folder), file.sha256[:2], file.name)))

    def of(self, sha256: str) -> list[ObjectFile]:
        """An object's files: one, unless a run was killed while replacing it, or two stores were merged."""
        return self._in(sha256[:2]).get(sha256, [])

    def patches_on(self, base: str) -> list[ObjectFile]:
        if self._patches is None:
            patches = defaultdict(list)
            for file in self:
                if file.base:
                    patches[file.base].append(file)
            self._patches = patches
        return self._patches.get(base, [])

    def __iter__(self) -> Iterator[ObjectFile]:
        for prefix in sorted(_PREFIXES.intersection(_names_in(self.folder))):
            for files in self._in(prefix).values():
                yield from files

    def _in(self, prefix: str) -> dict[str, list[ObjectFile]]:
        if (listed := self._listed.get(prefix)) is None:
            listed = {}
            for name in sorted(_names_in(self.folder / prefix)):
                if name.startswith(prefix) and (file := ObjectFile.named(name)):
                    listed.setdefault(file.sha256, []).append(file)
            self._listed[prefix] = listed
        return listed


def _names_in(folder: Path) -> list[str]:
    try:
        return os.listdir(any_length(folder))
    except (FileNotFoundError, NotADirectoryError):
        return []
