"""Selecting, listing and counting blocks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from sbtool.core.errors import NotFoundError, UsageError
from sbtool.core.wildcards import name_matcher
from sbtool.games.starmade.documents.base import MAIN, Facts, Names, StarMadeDocument, Structure

if TYPE_CHECKING:
    from sbtool.games.starmade.formats.blocks import BlockFilter


def ids_named(wanted: Iterable[str], names: Names) -> tuple[int, ...]:
    """The ids that numbers, names and parts of names stand for, with commas between them or not."""
    ids: list[int] = []
    for word in (word.strip() for words in wanted for word in words.split(",")):
        if word.isascii() and word.isdigit() and len(word) < 10:
            ids.append(int(word))
            continue
        matches = name_matcher([word])
        exact = [block_id for block_id, name in names.items() if name.lower() == word.lower()]
        found = exact or [block_id for block_id, name in names.items() if word and matches(name)]
        if not found:
            hint = None if names else "names need --config, with your StarMade folder"
            raise UsageError(f"--id: no block is called {word!r}", hint)
        ids += found
    return tuple(ids)


def chosen_structures(
    document: StarMadeDocument, entity: str | None, several: bool, placed: bool = False
) -> list[Structure]:
    """The entity that was asked for, and with `several` what is docked to it."""
    if placed and document.kind == "sector":
        raise UsageError(f"{document.name}: a sector has no main entity, so --placed does not apply")
    every = document.assembled() if placed else list(document.structures())
    wanted = (entity or MAIN).replace("\\", "/").strip("/").lower()
    if several and wanted == MAIN:
        return every
    chosen = [
        structure
        for structure in every
        if structure.name.lower() == wanted or (several and structure.name.lower().startswith(f"{wanted}/"))
    ]
    if not chosen:
        raise NotFoundError(
            f"{document.name}: has no entity {entity}", "`sbtool starmade inspect` lists them"
        )
    return chosen


def count_values(structures: Iterable[Structure], selection: BlockFilter, field: str) -> list[Facts]:
    counts: Counter[int] = Counter()
    for structure in structures:
        for blocks in structure.blocks(selection):
            counts.update(getattr(blocks, field).tolist())
    return [{"value": value, "count": count} for value, count in counts.most_common()]


def block_rows(
    structures: Iterable[Structure], selection: BlockFilter, names: Names | None, with_entity: bool
) -> Iterator[Facts]:
    for structure in structures:
        for blocks in structure.blocks(selection):
            columns = (column.tolist() for column in blocks)
            # Spelling the row out is faster than zipping its keys, and there are millions.
            for x, y, z, block_id, orientation, hit_points, active in zip(*columns, strict=True):
                row = {
                    "x": x,
                    "y": y,
                    "z": z,
                    "id": block_id,
                    "orientation": orientation,
                    "hit_points": hit_points,
                    "active": active,
                }
                if names is not None:
                    row["name"] = names.get(block_id)
                if with_entity:
                    row["entity"] = structure.name
                yield row
