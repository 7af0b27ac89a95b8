"""Sources laid over each other: the file that counts at each path, and the patches on it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.games.starbound.formats.assets.game_json import parse_asset
from sbtool.games.starbound.formats.assets.grammar import Steps
from sbtool.games.starbound.formats.assets.patches import PatchFailure, apply_asset_patch
from sbtool.games.starbound.formats.assets.sources import AssetFile, AssetSource

_PATCH_ENDING = re.compile(r"\.patch(?:[0-9]|\.lua|list)?$")

Unreadable = SbtoolError | OSError


class AssetPatch(NamedTuple):
    file: AssetFile
    #: Where it is in a .patchlist, and what it says there.
    steps: Steps = ()
    value: Value = None

    @property
    def is_lua(self) -> bool:
        return self.file.path.lower().endswith(".lua")


class Stage(NamedTuple):
    """An asset after one more patch. One that is Lua or cannot be read leaves it as it was."""

    patch: AssetPatch
    value: Value
    mishaps: Sequence[PatchFailure] = ()
    error: Unreadable | None = None


def patched_path(path: str) -> str | None:
    """The lower-cased path that a patch file of any kind is named after. None for other files."""
    ending = _PATCH_ENDING.search(path) if ".patch" in path else None
    return path[: ending.start()] if ending else None


class AssetStack:
    """Sources in load order, by lower-cased path. A `lenient` stack reads any JSON that sbtool can."""

    def __init__(self, sources: Sequence[AssetSource], engine: Engine, lenient: bool = False) -> None:
        self.engine = engine
        self._lenient = lenient
        self.files: dict[str, AssetFile] = {}
        #: The earlier files at a path, in load order.
        self.replaced: dict[str, list[AssetFile]] = {}
        self.patches: dict[str, list[AssetPatch]] = {}
        #: Patch files whose target was not loaded by their turn.
        self.without_target: list[AssetFile] = []
        #: Patch files of kinds that this engine does not know.
        self.ignored: list[AssetFile] = []
        self.broken_lists: list[tuple[AssetFile, Unreadable]] = []
        for source in sources:
            self._add(source)

    def parse(self, file: AssetFile) -> Value:
        if self._lenient:
            return read_json(Source.from_bytes(file.read(), file.name))
        return parse_asset(file.read(), file.name, self.engine)

    def stages(self, path: str, value: Value) -> Iterator[Stage]:
        """Patch the `value` of the file at `path`. To find all faults, it goes on where the game stops."""
        for patch in self.patches.get(path, ()):
            if patch.is_lua:
                yield Stage(patch, value)
                continue
            try:
                content = patch.value if patch.steps else self.parse(patch.file)
            except (SbtoolError, OSError) as error:
                yield Stage(patch, value, error=error)
                continue
            value, mishaps = apply_asset_patch(value, content, self.engine, self._has)
            yield Stage(patch, value, mishaps)

    def _has(self, reference: str) -> bool:
        return reference.partition(":")[0].lower() in self.files

    def _add(self, source: AssetSource) -> None:
        """Lay a source on top. A patch needs its target loaded already, and outlasts its replacement."""
        patch_files = {}
        for path, file in source.files.items():
            if (target := patched_path(path)) is not None:
                patch_files[path] = target
                continue
            if path in self.files:
                self.replaced.setdefault(path, []).append(self.files[path])
            self.files[path] = file
        for path, target in sorted(patch_files.items()):
            file = source.files[path]
            if not (self.engine.has_extensions or path.endswith(".patch")):
                self.ignored.append(file)
            elif path.endswith(".patchlist"):
                self._add_list(source, file)
            elif target in self.files:
                self.patches.setdefault(target, []).append(AssetPatch(file))
            else:
                self.without_target.append(file)

    def _add_list(self, source: AssetSource, file: AssetFile) -> None:
        try:
            for target, patch in _listed_patches(source, file, self.parse(file)):
                if target in self.files:
                    self.patches.setdefault(target, []).append(patch)
        except (SbtoolError, OSError) as error:
            self.broken_lists.append((file, error))


def _listed_patches(source: AssetSource, file: AssetFile, entries: Value) -> Iterator[tuple[str, AssetPatch]]:
    """The patches of a .patchlist, a list of `{paths, patches}`. Each is inline, or names a file."""
    for number, entry in enumerate(entries if isinstance(entries, list) else [None]):
        paths, patches = dig(entry, "paths"), dig(entry, "patches")
        if not (isinstance(paths, list) and isinstance(patches, list)) or set(map(type, paths)) - {str}:
            raise FormatError(file.name, None, f'entry {number + 1} needs the lists "paths" and "patches"')
        for index, patch in enumerate(patches):
            if not isinstance(patch, str):
                found = AssetPatch(file, (number, "patches", index), patch)
            elif patch.lower() in source.files:
                found = AssetPatch(source.files[patch.lower()])
            else:
                raise FormatError(file.name, None, f"entry {number + 1} names {patch}, which the mod lacks")
            yield from ((path.lower(), found) for path in paths)
