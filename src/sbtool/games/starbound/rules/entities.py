"""The rules for where an entity is stored, and for its unique id."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.pathtext import format_path
from sbtool.core.values import dig
from sbtool.core.wording import position_text
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import Steps
from sbtool.games.starbound.formats.world.area import are_neighbours
from sbtool.games.starbound.formats.world.entities import (
    Entity,
    identity_of,
    name_of,
    position_of,
    unique_id_of,
)
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.moving import home_of
from sbtool.games.starbound.rules.effects import DROPS, STOPS
from sbtool.games.starbound.rules.loading import as_findings, faults_of, violations_of

_POSITION_PATHS = {
    "ObjectEntity": ("tilePosition",),
    "PlantEntity": ("tilePosition",),
    "ItemDropEntity": ("position",),
    "StagehandEntity": ("position",),
    "NpcEntity": ("movementController", "position"),
    "MonsterEntity": ("movementState", "position"),
}
_MOVE = "`sbtool repair FILE -o OUT` moves the record to its region"
_BRING_BACK = "`sbtool repair FILE -o OUT` brings it back into the world"
_SET_POSITION = "give it a position of two numbers with `sbtool set`"
_KEEP_ONE = "`sbtool repair FILE -o OUT` keeps the most certain of the two"


def place_of_entity(region: Region, index: int, entity: Entity, inside: Steps | None = None) -> str:
    """Its path for `get` and `set`, or that of a value `inside` its content, and its name."""
    below = "" if inside is None else f".{format_path(('content', *inside))}"
    return f"entities.{position_text(region)}[{index}]{below} ({name_of(entity.content) or entity.id})"


def loading_findings(region: Region, entities: Sequence[Entity]) -> Iterator[Finding]:
    for index, entity in enumerate(entities):
        if violations := violations_of(entity):
            yield from as_findings(
                entity, violations, functools.partial(place_of_entity, region, index, entity)
            )


def position_findings(region: Region, entities: Sequence[Entity], size: tuple[int, int]) -> Iterator[Finding]:
    for index, entity in enumerate(entities):
        if finding := _misplacement(region, entity, size):
            yield finding._replace(place=place_of_entity(region, index, entity))


def _misplacement(region: Region, entity: Entity, size: tuple[int, int]) -> Finding | None:
    position = position_of(entity.content)
    if position is None:
        return _without_position(entity)
    home = home_of(position, size)
    if home == region:
        return None
    if home is None:
        problem = f"y {position[1]:g} is outside the world, which is {size[1]} tiles high; {DROPS}"
        return Finding("fault", "", problem, _BRING_BACK)
    problem = f"it stands in region {position_text(home)}, but is stored in {position_text(region)}"
    if are_neighbours(region, home, size[0]):
        return Finding("note", "", f"{problem}; the game mends that when it loads them")
    return Finding("fault", "", f"{problem}; {DROPS}", _MOVE)


def _without_position(entity: Entity) -> Finding | None:
    path = _POSITION_PATHS.get(entity.id)
    if path is None or faults_of(entity):
        return None
    if dig(entity.content, *path) is None:
        # Another version of the record may keep it elsewhere.
        return Finding(
            "note", "", f"it has no {'.'.join(path)}; the game drops an entity that it cannot read"
        )
    return Finding("fault", "", f"its {'.'.join(path)} is not a position; {DROPS}", _SET_POSITION)


class Claim(NamedTuple):
    """One entity's use of a unique id."""

    id: str
    region: Region
    place: str


def claims_of(region: Region, entities: Sequence[Entity]) -> list[Claim]:
    ids = enumerate(unique_id_of(entity.content) for entity in entities)
    return [
        Claim(each, region, place_of_entity(region, index, entities[index])) for index, each in ids if each
    ]


class UniqueIds:
    """The ids met so far, region by region."""

    def __init__(self) -> None:
        self._places: dict[str, str] = {}

    def duplicates(self, claims: Iterable[Claim]) -> Iterator[Finding]:
        for unique_id, _, place in claims:
            first = self._places.setdefault(unique_id, place)
            if first != place:
                problem = f'two entities have the unique id "{unique_id}"; {STOPS}'
                yield Finding("fault", f"{first} and {place}", problem, _KEEP_ONE)


def container_notes(region: Region, old: list[Entity], new: list[Entity]) -> Iterator[Finding]:
    """Note each resized container, since the game gives it the number of slots of its kind."""
    sizes = {identity_of(entity.content): size for entity in old if (size := _slot_count(entity))}
    for index, entity in enumerate(new if sizes else ()):
        had, has = sizes.get(identity_of(entity.content)), _slot_count(entity)
        if had is not None and has is not None and has != had:
            effect = (
                "adds empty ones again" if has < had else "drops those that the container has no room for"
            )
            problem = f"its items go from {had} to {has} slots; the game {effect}"
            yield Finding("note", place_of_entity(region, index, entity), problem)


def _slot_count(entity: Entity) -> int | None:
    items = dig(entity.content, "items")
    return len(items) if isinstance(items, list) else None
