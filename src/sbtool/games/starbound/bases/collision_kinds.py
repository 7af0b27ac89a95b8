"""What assets say of each material's collision."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from sbtool.core.errors import SbtoolError
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.assets.cache import remembered
from sbtool.games.starbound.formats.assets.engine import EITHER, Engine
from sbtool.games.starbound.formats.assets.locate import all_sources_at
from sbtool.games.starbound.formats.assets.order import engine_of, load_order
from sbtool.games.starbound.formats.assets.sources import Finder, open_source
from sbtool.games.starbound.formats.assets.stack import AssetStack
from sbtool.games.starbound.formats.assets.table import is_relevant


def load_collision_kinds(paths: Sequence[Path], engine: Engine | None) -> dict[int, str]:
    """Each material's collision kind by id. Unreadable files are left to the table of names."""
    finder = Finder(is_relevant)

    def read() -> Value:
        sources = []
        for path in all_sources_at(paths):
            with contextlib.suppress(SbtoolError, OSError):
                sources.append(open_source(path, finder))
        chosen = engine or engine_of(sources, EITHER)
        return [
            [number, str(dig(material, "collisionKind") or "block").lower()]
            for material in _materials(AssetStack(load_order(sources, chosen).loaded, chosen, lenient=True))
            if isinstance(number := dig(material, "materialId"), int)
        ]

    return dict(remembered("collisions", paths, [repr(engine)], finder, read))


def _materials(stack: AssetStack) -> Iterator[Value]:
    for path, file in stack.files.items():
        if path.endswith(".material") or path == "/metamaterials.config":
            with contextlib.suppress(SbtoolError, OSError):
                content = stack.parse(file)
                for stage in stack.stages(path, content):
                    content = stage.value
                yield from content if isinstance(content, list) else [content]
