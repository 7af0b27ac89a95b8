"""The names in a world's entities, and the ids in its tiles."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.core.values import Value, dig
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS
from sbtool.games.starbound.mods.loading.kinds import FILE_KINDS, SCRIPT, resolved
from sbtool.games.starbound.mods.usage import consequences, references
from sbtool.games.starbound.mods.usage.consequences import CREATURE_LOST, LOST
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.metadata import FIRST_RESERVED, metadata_references
from sbtool.games.starbound.mods.usage.plants import plant_references
from sbtool.games.starbound.mods.usage.references import Reference, Steps, Use

_EFFECTS = Use("statuseffect", "statusController.ephemeralEffects[].effect", CREATURE_LOST)
_USES = {
    "MonsterEntity": (Use("monstertype", "monsterVariant.type", CREATURE_LOST), _EFFECTS),
    "NpcEntity": (
        Use("npctype", "npcVariant.typeName", CREATURE_LOST),
        Use("species", "npcVariant.species", CREATURE_LOST),
        _EFFECTS,
    ),
    "VehicleEntity": (Use("vehicle", "name", LOST),),
}
_ITEMS = {
    "ObjectEntity": ("items[]",),
    "ItemDropEntity": ("item",),
    "NpcEntity": ("npcVariant.items.*", "armor.*Item", "tools.*HandItem"),
}
_SECTORS_AT_ONCE = 256
METADATA: Steps = ("metadata", "content")


def world_references(world: World, known: KnownNames, damage: list[FormatError]) -> Iterator[Reference]:
    yield from _metadata_references(world, known)
    for pair in world.region_pairs(keys.ENTITIES):
        try:
            yield from _entity_references(world, pair, known)
        except FormatError as error:
            damage.append(error)
    yield from _tile_references(world, damage)


def grave_references(world: World, known: KnownNames) -> Iterator[Reference]:
    """What is missing, and stops a world or hides its visitors. Few regions need decoding for that."""
    found = itertools.chain(_metadata_references(world, known), _stopping_entities(world, known))
    return (one for one in found if one.is_grave(known))


def _metadata_references(world: World, known: KnownNames) -> Iterator[Reference]:
    for one in metadata_references(world.metadata.record.content, known):
        removable = one.removable and (*METADATA, *one.removable)
        yield one._replace(steps=(*METADATA, *one.steps), removable=removable)


def _stopping_entities(world: World, known: KnownNames) -> Iterator[Reference]:
    stopping = {b"StagehandEntity": not known.engine.is_open, b"PlantEntity": known.is_server}
    ids = [name for name, stops in stopping.items() if stops]
    for pair in world.region_pairs(keys.ENTITIES) if ids else ():
        # A damaged region is for `check` and `repair`.
        with contextlib.suppress(FormatError):
            if any(map(world.inflate(pair).__contains__, ids)):
                yield from _entity_references(world, pair, known)


def _entity_references(world: World, pair: Pair, known: KnownNames) -> Iterator[Reference]:
    region, is_open = position_text(keys.region_of(pair.key)), known.engine.is_open
    for index, entity in enumerate(world.decode_entities(pair).entities):
        steps = ("entities", region, index, "content")
        if entity.id == "ObjectEntity":
            yield from _object(entity.content, steps, is_open)
        elif entity.id == "PlantEntity":
            yield from plant_references(entity.content, steps, known)
        elif entity.id == "StagehandEntity":
            yield from _scripts(entity.content, steps, is_open)
        yield from references.references_by(_USES.get(entity.id, ()), entity.content, is_open, steps)
        yield from references.item_references(_ITEMS.get(entity.id, ()), entity.content, is_open, steps)


def _scripts(stagehand: Value, steps: Steps, is_open: bool) -> Iterator[Reference]:
    for place, name in references.select(stagehand, "scripts[]", steps):
        if isinstance(name, str) and (path := resolved("/", name)).endswith(FILE_KINDS[SCRIPT]):
            if is_open:
                yield Reference(SCRIPT, path, place, consequences.SCRIPT_SKIPPED)
            else:
                yield Reference(SCRIPT, path, place, consequences.KICK_BY_SCRIPT, place)


def _tile_references(world: World, damage: list[FormatError]) -> Iterator[Reference]:
    """A reference for each id, with the number of times that a layer of a tile has it."""
    import numpy as np

    counts = {kind: np.zeros(1 << 16, np.int64) for kind in FIRST_RESERVED}
    pairs = list(world.region_pairs(keys.TILES))
    for start in range(0, len(pairs), _SECTORS_AT_ONCE):
        sectors = []
        for pair in pairs[start : start + _SECTORS_AT_ONCE]:
            try:
                sectors.append(world.decode_tiles(pair).tiles)
            except FormatError as error:
                damage.append(error)
        for field, kind in ASSET_KINDS.items() if sectors else ():
            ids = np.concatenate([tiles[field] for tiles in sectors])
            counts["matmod" if kind == "mod" else kind] += np.bincount(ids, minlength=1 << 16)
    counts["liquid"][0] = 0
    for kind, found in counts.items():
        for number in np.flatnonzero(found[: FIRST_RESERVED[kind]]).tolist():
            yield Reference(kind, number, ("tiles",), consequences.TILES_LOST, times=int(found[number]))


def _object(content: Value, steps: Steps, is_open: bool) -> Iterator[Reference]:
    if isinstance(name := dig(content, "name"), str):
        is_filled = isinstance(items := content.get("items"), list) and any(items)
        lost = consequences.LOST_WITH_CONTENTS if is_filled else LOST
        yield Reference("object", name, (*steps, "name"), consequences.KEPT_AS_GENERIC if is_open else lost)
        yield from references.stored_original("object", content, steps)
