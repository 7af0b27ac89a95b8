"""The names in a world's entities, and the ids in its tiles."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.core.values import Value, dig
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS
from sbtool.games.starbound.mods.usage import consequences, references
from sbtool.games.starbound.mods.usage.consequences import CREATURE_LOST, LOST
from sbtool.games.starbound.mods.usage.metadata import FIRST_RESERVED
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


def entity_references(world: World, is_open: bool, damage: list[FormatError]) -> Iterator[Reference]:
    for pair in world.region_pairs(keys.ENTITIES):
        try:
            entities = world.decode_entities(pair).entities
        except FormatError as error:
            damage.append(error)
            continue
        region = position_text(keys.region_of(pair.key))
        for index, entity in enumerate(entities):
            steps = ("entities", region, index, "content")
            if entity.id == "ObjectEntity":
                yield from _object(entity.content, steps, is_open)
            yield from references.references_by(_USES.get(entity.id, ()), entity.content, is_open, steps)
            yield from references.item_references(_ITEMS.get(entity.id, ()), entity.content, is_open, steps)


def tile_references(world: World, damage: list[FormatError]) -> Iterator[Reference]:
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
