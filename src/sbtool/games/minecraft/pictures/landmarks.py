"""What the map page marks and searches: containers, spawners, players and the spawn."""

from __future__ import annotations

import contextlib
import math
from collections import Counter
from collections.abc import Iterator

from sbtool.core.errors import SbtoolError
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.bedrock.blocks.world import BedrockWorld
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.world import OVERWORLD, Dimension, World
from sbtool.games.minecraft.pictures.atlas import Landmark
from sbtool.games.minecraft.worlds.java_world import JavaWorld
from sbtool.games.minecraft.worlds.players import Roster, whereabouts


def people_and_spawn(world: World, dimension: Dimension) -> Iterator[Landmark]:
    if dimension.name == OVERWORLD:
        # A lone region has none.
        with contextlib.suppress(SbtoolError):
            x, y, z = map(math.floor, world.spawn())
            yield Landmark("spawn", "spawn", (x, y, z))
    if isinstance(world, JavaWorld):
        yield from _players(Roster(world.folder, world.level), dimension)
    elif isinstance(world, BedrockWorld):
        yield from _bedrock_players(world, dimension)


def _bedrock_players(world: BedrockWorld, dimension: Dimension) -> Iterator[Landmark]:
    """The players of a Bedrock world. A page gets shared, so guests go by a number, and not by their ids."""
    for number, player in enumerate(world.players(lambda error: None), 1):
        if (
            player.position
            and all(map(math.isfinite, player.position))
            and player.dimension == dimension.name
        ):
            x, y, z = map(math.floor, player.position)
            name = "local player" if player.is_local else f"player {number}"
            yield Landmark("player", name, (x, y, z), _counted(player.inventory))


def _players(roster: Roster, dimension: Dimension) -> Iterator[Landmark]:
    for player in roster.players:
        # A damaged player is for `check` to tell of, and is no reason to fail a map.
        with contextlib.suppress(SbtoolError, OSError):
            tags = roster.tags_of(player)
            name, position = whereabouts(tags)
            is_placed = position and len(position) == 3 and all(map(math.isfinite, position))
            if position and is_placed and (name or OVERWORLD) == dimension.name:
                x, y, z = map(math.floor, position)
                items = _counted(tags.get("Inventory"))
                yield Landmark("player", roster.name_of(player) or str(player), (x, y, z), items)


def landmarks_in(chunk: Chunk) -> Iterator[Landmark]:
    for thing in chunk.block_entities():
        if not all(map(math.isfinite, thing.position)):
            continue
        if items := _counted(thing.tags.get("Items")):
            yield Landmark("container", _short(thing.id), thing.cell, items)
        elif thing.id.lower().endswith("spawner"):
            data = thing.tags.get("SpawnData")
            mob = dig(data, "entity", "id") or dig(data, "id") or thing.tags.get("EntityId") or ""
            mob = thing.tags.get("EntityIdentifier") or mob
            yield Landmark("spawner", f"{_short(mob)} spawner".strip(), thing.cell)


def _counted(stacks: Value) -> list[tuple[str, int]]:
    counts: Counter[str] = Counter()
    for stack in stacks if isinstance(stacks, list) else ():
        # Bedrock has a Name, which is empty in an empty slot.
        if isinstance(stack, dict) and (name := stack.get("id") or stack.get("Name")):
            count = stack.get("count", stack.get("Count"))
            counts[_short(name)] += count if isinstance(count, int) else 1
    return counts.most_common()


def _short(name: object) -> str:
    return str(name).removeprefix("minecraft:")
