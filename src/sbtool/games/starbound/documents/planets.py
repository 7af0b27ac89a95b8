"""What the world files of a universe say of their planets."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.values import dig
from sbtool.games.starbound.documents.opening import UNIVERSE_FILES
from sbtool.games.starbound.documents.world_folder import OnFailure, Row, ask_worlds
from sbtool.games.starbound.formats.celestial import planet_row
from sbtool.games.starbound.formats.world.metadata import world_facts
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import BUILT


def worlds_without_star_map(path: str) -> list[str]:
    """The world files where `path` would have universe.chunks, if that is missing."""
    is_named = os.path.basename(path) == UNIVERSE_FILES[0] and not os.path.isdir(path)
    star_maps = [Path(path)] if is_named else [Path(path, name) for name in UNIVERSE_FILES]
    if any(map(os.path.exists, star_maps)):
        return []
    found = (sorted(map(str, star_map.parent.glob("*.world"))) for star_map in star_maps)
    return next(filter(None, found), [])


def planets_of_files(paths: list[str], jobs: int | None, fail: OnFailure) -> Iterator[Row]:
    """The rows that universe.chunks would give, but for the name of the system."""
    for row in ask_worlds(paths, _describe, jobs, fail):
        yield {**row["planet"], "file": os.path.basename(row["file"]), "visited": True}


def with_built_tiles(rows: list[Row], folder: Path, jobs: int | None, fail: OnFailure) -> list[Row]:
    """Add `built`, which is null for a planet whose world is not there or cannot be read."""
    paths = [str(folder / row["file"]) for row in rows if row["visited"]]
    counts = {
        os.path.basename(row["file"]): row["built"] for row in ask_worlds(paths, _count_built, jobs, fail)
    }
    return [{**row, "built": counts.get(row["file"])} for row in rows]


def _describe(world: World) -> list[Row]:
    content = world.metadata.record.content
    body, ground = (dig(content, "worldTemplate", key) for key in ("celestialParameters", "worldParameters"))
    row = planet_row({**(body if isinstance(body, dict) else {}), "visitableParameters": ground}, None)
    facts = world_facts(content)
    known = {"name": row["name"] or facts["dungeon"], "type": row["type"] or facts["biome"] or facts["kind"]}
    return [{"planet": row | known}]


def _count_built(world: World) -> list[Row]:
    counts = (int((sector.tiles["dungeon_id"] == BUILT).sum()) for _, sector in world.iter_tile_sectors())
    return [{"built": sum(counts)}]
