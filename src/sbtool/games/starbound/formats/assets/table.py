"""The names and colours of materials, mods and liquids, gathered from asset sources."""

from __future__ import annotations

import contextlib
import posixpath
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, SbtoolError, describe_error
from sbtool.core.files.source import Source
from sbtool.core.json.patch import PatchError
from sbtool.core.json.read import read_json
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.assets.colors import parse_color
from sbtool.games.starbound.formats.assets.patches import apply_asset_patch
from sbtool.games.starbound.formats.assets.sources import AssetFile, AssetSource, load_order, open_source
from sbtool.games.starbound.formats.game_text import strip_markup
from sbtool.pictures.textures import Color, average_colors

_PATCH = ".patch"
_METAMATERIALS = "/metamaterials.config"


class _Kind(NamedTuple):
    name: str
    id_key: str
    name_key: str
    color_key: str
    id_limit: int


_KINDS = {
    ".material": _Kind("material", "materialId", "materialName", "particleColor", 1 << 16),
    ".matmod": _Kind("mod", "modId", "modName", "particleColor", 1 << 16),
    ".liquid": _Kind("liquid", "liquidId", "name", "color", 1 << 8),
}
_METAMATERIAL = _KINDS[".material"]._replace(name_key="name")
_TEXTURE_PATHS = (("renderParameters", "texture"), ("frames",), ("texture",))


class Definition(NamedTuple):
    #: `material`, `mod` or `liquid`.
    kind: str
    id: int
    name: str
    #: What the game calls it on screen.
    label: str | None
    color: Color | None


class TileTable(NamedTuple):
    #: In load order, so that of two with one id the later counts.
    definitions: list[Definition]
    #: One line for each file that was passed over.
    problems: list[str]

    def of_kind(self, kind: str) -> dict[int, Definition]:
        return {found.id: found for found in self.definitions if found.kind == kind}


def is_relevant(path: str) -> bool:
    """Whether the file at a lower-cased asset path can affect the table."""
    return path.endswith(".png") or _is_definition(path.removesuffix(_PATCH))


def read_table(paths: Sequence[Path], required: Collection[Path] = ()) -> TileTable:
    """Read the sources at `paths`. One that does not open is passed over, unless it is `required`."""
    reader = _Reader()
    sources = []
    for path in paths:
        with contextlib.nullcontext() if path in required else reader.noting_problems():
            sources.append(open_source(path, is_relevant))
    for source in load_order(sources):
        reader.add(source)
    return reader.table()


def _is_definition(path: str) -> bool:
    return path == _METAMATERIALS or path.endswith(tuple(_KINDS))


class _Reader:
    def __init__(self) -> None:
        self._files: dict[str, AssetFile] = {}
        self._patches: dict[str, list[AssetFile]] = {}
        self._problems: list[str] = []

    def add(self, source: AssetSource) -> None:
        """A patch needs its target to be loaded already, and then outlasts any replacement of it."""
        self._files.update(source.files)
        for path, file in source.files.items():
            if path.endswith(_PATCH) and (target := path.removesuffix(_PATCH)) in self._files:
                self._patches.setdefault(target, []).append(file)

    def table(self) -> TileTable:
        definitions = []
        for path in filter(_is_definition, self._files):
            with self.noting_problems():
                definitions += self._definitions(path)
        return TileTable(definitions, self._problems)

    @contextlib.contextmanager
    def noting_problems(self) -> Iterator[None]:
        try:
            yield
        except (SbtoolError, OSError) as error:
            self._problems.append(describe_error(error))

    def _definitions(self, path: str) -> list[Definition]:
        content = self._patched(path)
        if path != _METAMATERIALS:
            return [self._define(_KINDS[path[path.rindex(".") :]], content, path)]
        entries = content if isinstance(content, list) else [None]
        found = [self._define(_METAMATERIAL, entry, path) for entry in entries]
        return [one._replace(name=f"metamaterial:{one.name}") for one in found]

    def _patched(self, path: str) -> Value:
        content = _load(self._files[path])
        for patch in self._patches.get(path, ()):
            with self.noting_problems():
                try:
                    content = apply_asset_patch(content, _load(patch))
                except PatchError as error:
                    raise FormatError(patch.name, None, str(error)) from None
        return content

    def _define(self, kind: _Kind, content: Value, path: str) -> Definition:
        number, name = dig(content, kind.id_key), dig(content, kind.name_key)
        is_id = isinstance(number, int | float) and 0 <= number < kind.id_limit and number % 1 == 0
        if not (is_id and isinstance(name, str)):
            problem = f"needs a {kind.id_key} from 0 to {kind.id_limit - 1} and a {kind.name_key}"
            raise FormatError(self._files[path].name, None, problem)
        color = parse_color(dig(content, kind.color_key)) or self._texture_color(content, path)
        return Definition(kind.name, int(number), name, strip_markup(dig(content, "shortdescription")), color)

    def _texture_color(self, content: Value, path: str) -> Color | None:
        for texture in (dig(content, *steps) for steps in _TEXTURE_PATHS):
            if isinstance(texture, str):
                # A frame or directives may follow the path.
                name = texture.lower().partition("?")[0].partition(":")[0]
                file = self._files.get(posixpath.normpath(posixpath.join(posixpath.dirname(path), name)))
                return average_colors(file.read())[0] if file else None
        return None


def _load(file: AssetFile) -> Value:
    return read_json(Source.from_bytes(file.read(), file.name))
