"""The names in a world's metadata, many of which the game looks up only long after loading it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sbtool.core.values import Value, dig
from sbtool.games.starbound.mods.usage import consequences
from sbtool.games.starbound.mods.usage.consequences import HARMLESS, KICK_BY_GENERATING
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.plants import variant_references
from sbtool.games.starbound.mods.usage.references import Reference, Steps, Use, references_by, select

#: Ids from these on are the engine's own.
FIRST_RESERVED = {"material": 65500, "matmod": 65520, "liquid": 256}

_PARAMETERS = "worldTemplate.worldParameters"
_BIOMES = "worldTemplate.regionData.biomes[]"
_DISTRIBUTIONS = f"{_BIOMES}.*Placeables.itemDistributions[]"
_USES = (
    Use("weather", f"{_PARAMETERS}.weatherPool[].item", consequences.KICK_BY_WEATHER),
    # Game 1.0 stored each weather whole.
    Use("weather", f"{_PARAMETERS}.weatherPool[].1.name", consequences.KICK_BY_WEATHER),
    Use("spawntypes", f"{_BIOMES}.spawnProfile.spawnTypes[]", consequences.KICK_BY_SPAWNING),
    Use(
        "statuseffect",
        f"{_PARAMETERS}.environmentStatusEffects[]",
        consequences.HIDES_VISITORS,
        consequences.EFFECT_ENDS,
    ),
    Use("dungeon", f"{_PARAMETERS}.primaryDungeon", consequences.WORLD_FAILS),
    Use("biome", f"{_BIOMES}.baseName", HARMLESS),
)
_IDS = (
    ("material", "mainBlock", consequences.KICK_BY_BLOCK),
    ("material", "subBlocks[]", consequences.KICK_BY_BLOCK),
    ("matmod", "ores[].0", HARMLESS),
)
_MICRO_DUNGEONS = Use("dungeon", "1[]", KICK_BY_GENERATING)
_PLAIN_BLOCK = "dirt"
_INSTANCE_FILE = re.compile(
    r"(?:unique-(?=.*\.world$)|(?=.*\.tempworld$))(.+?)(?:-[0-9a-f]{32})?(?:-[\d.]+)?\.\w+"
)


def metadata_references(content: Value, known: KnownNames) -> Iterator[Reference]:
    is_open = known.engine.is_open
    yield from references_by(_USES, content, is_open)
    for steps, distribution in select(content, _DISTRIBUTIONS):
        for item_steps, entry_steps, entry in _entries(distribution, steps):
            kind, data = dig(entry, 0), dig(entry, 1)
            if kind == "treasureBoxSet" and isinstance(data, str):
                yield Reference("treasurechests", data, (*entry_steps, 1), KICK_BY_GENERATING, item_steps)
            elif kind == "objectPool":
                yield from _pool_references(entry, entry_steps, item_steps)
            elif kind == "microDungeon":
                yield from references_by([_MICRO_DUNGEONS], entry, is_open, entry_steps)
            else:
                yield from variant_references(entry, entry_steps, item_steps, known)
    for kind, pattern, consequence in _IDS:
        for steps, number in select(content, f"{_BIOMES}.{pattern}"):
            if isinstance(number, int) and number < FIRST_RESERVED[kind]:
                yield Reference(kind, number, steps, consequence, steps if consequence.is_cleaned else None)


def substitute_block(content: Value, steps: Steps, known: KnownNames) -> int | None:
    """A block for a biome to generate in place of the one at `steps`.

    A sub-block gives way to its biome's main block. That becomes dirt, or else one that the world has too.
    """
    biome = dig(content, *steps[: steps.index("biomes") + 2])
    materials = known.ids("material")
    candidates = [
        dig(biome, "mainBlock"),
        materials.get(_PLAIN_BLOCK),
        *(number for _, number in select(biome, "subBlocks[]")),
        *(number for _, number in select(content, f"{_BIOMES}.mainBlock")),
        *sorted(materials.values()),
    ]
    return next(
        (one for one in candidates if isinstance(one, int) and not known.lacks("material", one)), None
    )


def instance_references(file_name: str) -> Iterator[Reference]:
    if match := _INSTANCE_FILE.fullmatch(file_name):
        yield Reference("instance", match[1], (), consequences.CLOSED)


def with_emptied(content: Value, removed: set[Steps]) -> set[Steps]:
    """Add to `removed` each pool and distribution left empty, since the game would still draw from it."""
    removed = set(removed)
    for steps, distribution in select(content, _DISTRIBUTIONS):
        entries = list(_entries(distribution, steps))
        for item_steps, entry_steps, entry in entries:
            pool = select(entry, "1[]", entry_steps)
            if pool and all(place in removed for place, _ in pool):
                removed.add(item_steps)
        if entries and all(item_steps in removed for item_steps, _, _ in entries):
            removed.add(steps)
    return removed


def _pool_references(entry: Value, steps: Steps, item_steps: Steps) -> Iterator[Reference]:
    """The objects of a pool. From an empty pool the game draws an empty name, and looks that up too."""
    if dig(entry, 1) == []:
        yield Reference("object", "", (*steps, 1), consequences.KICK_BY_EMPTY_POOL, item_steps)
    for place, name in select(entry, "1[].1.0", steps):
        if isinstance(name, str):
            consequence = KICK_BY_GENERATING if name else consequences.KICK_BY_EMPTY_POOL
            yield Reference("object", name, place, consequence, place[:-2])


def _entries(distribution: Value, steps: Steps) -> Iterator[tuple[Steps, Steps, Value]]:
    """Each pair of a kind and its data, after the place of its list's item and its own."""
    for place, entry in select(distribution, "randomItems[]", steps):
        yield place, place, entry
    for place, entry in select(distribution, "weightedItems[].0", steps):
        yield place[:-1], place, entry
