"""Opening the sources that some paths stand for, and putting them in the game's order."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, SbtoolError, UsageError, describe_error
from sbtool.core.values import Value
from sbtool.core.wording import first_few
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.games.starbound.formats.assets.locate import all_sources_at
from sbtool.games.starbound.formats.assets.order import LoadOrder, engine_of, load_order
from sbtool.games.starbound.formats.assets.sources import AssetSource, Finder, open_source
from sbtool.games.starbound.formats.pak.folder import read_metadata

_NAMES_SHOWN = 8


class ModChoice(NamedTuple):
    """Which mods the user means."""

    paths: tuple[Path, ...]
    #: None for the one that is installed.
    engine: Engine | None = None
    #: Mods to leave out, each by name, title, file name or Workshop number.
    without: tuple[str, ...] = ()


class ModSet(NamedTuple):
    engine: Engine
    order: LoadOrder
    #: Each source that does not open, with the cause.
    unopened: list[tuple[AssetSource, str]]


def open_mods(choice: ModChoice, finder: Finder) -> ModSet:
    """Open and order the sources. One that does not open is noted, unless it is itself one of the paths."""
    sources, unopened = [], []
    for path in all_sources_at(choice.paths):
        try:
            sources.append(open_source(path, finder, _readable_metadata))
        except (SbtoolError, OSError) as error:
            if path in choice.paths:
                raise
            unopened.append((AssetSource(path, {}, {}), describe_error(error)))
    engine = choice.engine or engine_of(sources)
    left_out = _left_out([*sources, *(source for source, _ in unopened)], choice.without)
    order = load_order([source for source in sources if source.path not in left_out], engine)
    return ModSet(engine, order, [one for one in unopened if one[0].path not in left_out])


def list_mods(mods: ModSet) -> list[dict[str, Value]]:
    """The loaded sources in their order, and then those that are not loaded."""

    def row(source: AssetSource, status: str, order: int | None = None, **more: Value) -> dict[str, Value]:
        return {
            "order": order,
            "name": source.label,
            "title": source.title,
            "version": source.metadata.get("version"),
            "priority": source.priority,
            "status": status,
            "shadowed_by": None,
            "workshop_id": source.workshop_id,
            "requires": source.listed("requires"),
            "path": str(source.path),
            **more,
        }

    return [
        *(row(source, "loaded", order) for order, source in enumerate(mods.order.loaded, 1)),
        *(row(source, "shadowed", shadowed_by=str(winner.path)) for source, winner in mods.order.shadowed),
        *(row(source, "unreadable") for source, _ in mods.unopened),
    ]


def _readable_metadata(folder: Path) -> dict[str, Value]:
    """A folder's metadata, or none if broken: the check reports that, and the files still count."""
    with contextlib.suppress(FormatError):
        return read_metadata(folder)
    return {}


def _left_out(sources: Sequence[AssetSource], names: Sequence[str]) -> set[Path]:
    paths = set()
    for name in names:
        found = [source for source in sources if source.name == name]
        found = found or [source for source in sources if _goes_by(source, name)]
        if not found:
            import difflib

            labels = [source.label for source in sources]
            near = difflib.get_close_matches(name, labels)
            hint = f"did you mean {near[0]}?" if near else f"there are {first_few(labels, _NAMES_SHOWN)}"
            raise UsageError(f"--without: no mod is called {name}", hint)
        paths |= {source.path for source in found}
    return paths


def _goes_by(source: AssetSource, name: str) -> bool:
    names = (source.label, source.title, source.workshop_id, source.path.name, source.path.stem)
    is_its_path = os.path.realpath(name) == os.path.realpath(source.path)
    return is_its_path or name.casefold() in (known.casefold() for known in names if known)
