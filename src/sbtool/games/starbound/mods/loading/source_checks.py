"""What can be wrong with sources as wholes: their metadata, and what they need of each other."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

from sbtool.core.errors import FormatError
from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.documents.value_types import is_number
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.games.starbound.formats.assets.game_json import parse_asset
from sbtool.games.starbound.formats.assets.grammar import Steps, lines_of
from sbtool.games.starbound.formats.assets.locate import wrapped_paks
from sbtool.games.starbound.formats.assets.order import BASE
from sbtool.games.starbound.formats.assets.sources import AssetSource
from sbtool.games.starbound.formats.pak.folder import METADATA_NAMES
from sbtool.games.starbound.mods.loading.mod_set import ModSet
from sbtool.games.starbound.mods.loading.problems import Effect, ModProblem, unreadable

_METADATA = "/_metadata"
_SHOWN_CHARACTERS = 40


def _is_text(value: Value) -> bool:
    return isinstance(value, str)


def _is_names(value: Value) -> bool:
    return isinstance(value, list) and all(map(_is_text, value))


_TYPES: dict[str, tuple[Callable[[Value], bool], str, Effect]] = {
    "name": (_is_text, "a string", "stops"),
    "priority": (is_number, "a number", "stops"),
    "requires": (_is_names, "a list of names", "stops"),
    "includes": (_is_names, "a list of names", "stops"),
    # Only the menu of mods reads these.
    **dict.fromkeys(
        ("friendlyName", "author", "version", "description", "link"), (_is_text, "a string", "unknown")
    ),
}


def source_problems(mods: ModSet) -> Iterator[ModProblem]:
    for source, cause in mods.unopened:
        advice = "download the mod again, or remove it"
        yield ModProblem("metadata", "stops", "/", [source.label], cause, advice)
    # The game reads the metadata of a shadowed source too.
    for source in (*mods.order.loaded, *(source for source, _ in mods.order.shadowed)):
        yield from metadata_problems(source, mods.engine)
    for source, winner in mods.order.shadowed:
        problem = f"{source.path} is not loaded, since {winner.path} has the same name"
        yield ModProblem("duplicate", "logged", _METADATA, [source.label], problem, "remove one of the two")
    for source in mods.order.loaded:
        with contextlib.suppress(OSError):
            for pak in wrapped_paks(source.path):
                problem = f"{pak} is not loaded, since it lies in a folder of its own"
                advice = "move it up into the folder of mods"
                yield ModProblem("metadata", "none", f"/{pak.name}", [source.label], problem, advice)
    yield from _dependency_problems(mods)


def metadata_problems(source: AssetSource, engine: Engine) -> Iterator[ModProblem]:
    metadata, asset = source.metadata, _METADATA
    lines: dict[Steps, int] = {}
    if name := next((name for name in METADATA_NAMES if (source.path / name).is_file()), None):
        asset, data = f"/{name}", (source.path / name).read_bytes()
        try:
            metadata, lines = parse_asset(data, name, engine), lines_of(data, engine, depth=1)
        except FormatError as error:
            yield unreadable(error, "stops", asset, source.label)
    if not isinstance(metadata, dict):
        yield ModProblem(
            "metadata", "stops", asset, [source.label], "it must be an object", "mend the metadata", 1
        )
        return
    for key, (fits, wanted, effect) in _TYPES.items():
        if key in metadata and not fits(metadata[key]):
            problem = f"{key} must be {wanted}, not {dumps(metadata[key]).decode()[:_SHOWN_CHARACTERS]}"
            yield ModProblem(
                "metadata", effect, asset, [source.label], problem, "mend the metadata", lines.get((key,))
            )


def _dependency_problems(mods: ModSet) -> Iterator[ModProblem]:
    # The game's own assets are there, even if they were not given.
    names = {BASE, *(source.name for source in mods.order.loaded if source.name)}
    alike = {
        known.casefold(): source.name
        for source in mods.order.loaded
        for known in (source.name, source.title)
        if known and source.name
    }
    for source in mods.order.loaded:
        for name in source.listed("requires"):
            if name not in names:
                near = alike.get(name.casefold())
                advice = (
                    f"the name must be exactly {near}"
                    if near
                    else f"install {name}, or remove {source.label}"
                )
                problem = f"it requires {name}, which is not there"
                yield ModProblem("dependency", "stops", _METADATA, [source.label], problem, advice)
    for ring in mods.order.cycles:
        labels = [source.label for source in ring]
        problem = f"their dependencies form a cycle: {' -> '.join([*labels, labels[0]])}"
        advice = "remove one of them, or take it out of the other's requires or includes"
        yield ModProblem("dependency", "stops", _METADATA, labels, problem, advice)
