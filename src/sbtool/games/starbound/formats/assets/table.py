"""The names and colours of materials, mods and liquids, gathered from asset sources."""

from __future__ import annotations

import contextlib
import posixpath
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, SbtoolError, describe_error
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.assets.engine import EITHER, VANILLA, Engine
from sbtool.games.starbound.formats.assets.json_files import extension_of
from sbtool.games.starbound.formats.assets.locate import is_install
from sbtool.games.starbound.formats.assets.order import engine_of, load_order
from sbtool.games.starbound.formats.assets.sources import Finder, open_source
from sbtool.games.starbound.formats.assets.stack import AssetStack, patched_path
from sbtool.games.starbound.formats.game_text import strip_markup
from sbtool.pictures.textures import Color, average_colors

_METAMATERIALS = "/metamaterials.config"
# The engine's own, which are not those of the web.
_NAMED_COLORS = {
    "red": (255, 73, 66),
    "orange": (255, 180, 47),
    "yellow": (255, 239, 30),
    "green": (79, 230, 70),
    "blue": (38, 96, 255),
    "indigo": (75, 0, 130),
    "violet": (160, 119, 255),
    "black": (0, 0, 0),
    "white": (255, 255, 255),
    "magenta": (221, 92, 249),
    "darkmagenta": (142, 33, 144),
    "cyan": (0, 220, 233),
    "darkcyan": (0, 137, 165),
    "cornflowerblue": (100, 149, 237),
    "gray": (160, 160, 160),
    "lightgray": (192, 192, 192),
    "darkgray": (128, 128, 128),
    "darkgreen": (0, 128, 0),
    "pink": (255, 162, 187),
    "clear": (0, 0, 0),
}
_HEX = re.compile(r"#?([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")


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


class TileDefinition(NamedTuple):
    #: `material`, `mod` or `liquid`.
    kind: str
    id: int
    name: str
    #: What the game calls it on screen.
    label: str | None
    color: Color | None


class TileTable(NamedTuple):
    #: In load order, so that of two with one id the later counts.
    definitions: list[TileDefinition]
    #: One line for each file that was passed over.
    problems: list[str]

    def of_kind(self, kind: str) -> dict[int, TileDefinition]:
        return {found.id: found for found in self.definitions if found.kind == kind}


def is_relevant(path: str) -> bool:
    """Whether the file at a lower-cased asset path can affect the table."""
    # A .patchlist may name a patch file after anything.
    return extension_of(path) in ("png", "json") or _is_definition(path) or patched_path(path) is not None


def read_table(
    paths: Sequence[Path], finder: Finder, required: Collection[Path] = (), engine: Engine | None = None
) -> TileTable:
    """Read the sources at `paths`. One that does not open is passed over, unless it is `required`."""
    problems: list[str] = []
    sources = []
    for path in paths:
        with contextlib.nullcontext() if path in required else _noting(problems):
            sources.append(open_source(path, finder))
    engine = engine or engine_of(sources, VANILLA if any(map(is_install, required)) else EITHER)
    return _TableReader(
        AssetStack(load_order(sources, engine).loaded, engine, lenient=True), problems
    ).table()


@contextlib.contextmanager
def _noting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except (SbtoolError, OSError) as error:
        problems.append(describe_error(error))


def _is_definition(path: str) -> bool:
    return path == _METAMATERIALS or path.endswith(tuple(_KINDS))


class _TableReader:
    def __init__(self, stack: AssetStack, problems: list[str]) -> None:
        self._stack = stack
        self._files = stack.files
        self._problems = problems + [describe_error(error) for _, error in stack.broken_lists]

    def table(self) -> TileTable:
        definitions = []
        for path in filter(_is_definition, self._files):
            with _noting(self._problems):
                definitions += self._definitions(path)
        return TileTable(definitions, self._problems)

    def _definitions(self, path: str) -> list[TileDefinition]:
        content = self._patched(path)
        if path != _METAMATERIALS:
            return [self._define(_KINDS[path[path.rindex(".") :]], content, path)]
        entries = content if isinstance(content, list) else [None]
        found = [self._define(_METAMATERIAL, entry, path) for entry in entries]
        return [one._replace(name=f"metamaterial:{one.name}") for one in found]

    def _patched(self, path: str) -> Value:
        content = self._stack.parse(self._files[path])
        for stage in self._stack.stages(path, content):
            content, name = stage.value, stage.patch.file.name
            self._problems += [f"{name}: {mishap.problem}" for mishap in stage.mishaps]
            if stage.error:
                self._problems.append(describe_error(stage.error))
            elif stage.patch.is_lua:
                self._problems.append(f"{name}: it is a Lua patch, so the result is not known")
        return content

    def _define(self, kind: _Kind, content: Value, path: str) -> TileDefinition:
        number, name = dig(content, kind.id_key), dig(content, kind.name_key)
        is_id = isinstance(number, int | float) and 0 <= number < kind.id_limit and number % 1 == 0
        if not (is_id and isinstance(name, str)):
            problem = f"needs a {kind.id_key} from 0 to {kind.id_limit - 1} and a {kind.name_key}"
            raise FormatError(self._files[path].name, None, problem)
        color = parse_color(dig(content, kind.color_key)) or self._texture_color(content, path)
        return TileDefinition(
            kind.name, int(number), name, strip_markup(dig(content, "shortdescription")), color
        )

    def _texture_color(self, content: Value, path: str) -> Color | None:
        for texture in (dig(content, *steps) for steps in _TEXTURE_PATHS):
            if isinstance(texture, str):
                # A frame or directives may follow the path.
                name = texture.lower().partition("?")[0].partition(":")[0]
                file = self._files.get(posixpath.normpath(posixpath.join(posixpath.dirname(path), name)))
                return average_colors(file.read())[0] if file else None
        return None


def parse_color(value: Value) -> Color | None:
    """Read `[r, g, b]`, `[r, g, b, a]`, hex digits or a colour's name. Anything else gives None.

    Opacity is dropped: a map has its own idea of what shows through.
    """
    if isinstance(value, str):
        value = _channels_of(value.strip().lower())
    if not isinstance(value, list | tuple) or len(value) not in (3, 4):
        return None
    if not all(isinstance(channel, int | float) and 0 <= channel <= 255 for channel in value):
        return None
    return int(value[0]), int(value[1]), int(value[2])


def _channels_of(text: str) -> tuple[int, ...] | None:
    if not (match := _HEX.fullmatch(text)):
        return _NAMED_COLORS.get(text)
    digits = match[1] if len(match[1]) > 4 else "".join(digit * 2 for digit in match[1])
    return tuple(bytes.fromhex(digits))
