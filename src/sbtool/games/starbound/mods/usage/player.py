"""The names in a character."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.values import Value, dig
from sbtool.games.starbound.mods.loading import kinds
from sbtool.games.starbound.mods.usage import consequences, references
from sbtool.games.starbound.mods.usage.consequences import HARMLESS
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.references import Reference, Use

_USES = (
    Use("statuseffect", "statusController.ephemeralEffects[].effect", consequences.HIDDEN),
    Use(
        "statuseffect",
        "statusController.persistentEffectCategories.*[]",
        consequences.HIDDEN,
        consequences.EFFECT_ENDS,
    ),
    Use(
        "questtemplate",
        "quests.quests.*.content.arc.content.quests[].content.templateId",
        consequences.QUEST_LOST,
    ),
    Use("codex", "codexes.@", consequences.LOST),
    Use("aimission", "aiState.*Missions[]", consequences.AI_CRASHES),
    Use("tech", "techController.techModules[].module", HARMLESS),
    Use("tech", "techs.*Techs[]", HARMLESS),
    Use("tech", "techs.equippedTechs.*", HARMLESS),
    Use("item", "blueprints.*Blueprints[].name", HARMLESS),
    Use("currency", "inventory.currencies.@", HARMLESS),
    Use("object", "log.scannedObjects[]", HARMLESS),
    Use("radiomessages", "log.radioMessages[]", HARMLESS),
    Use("collection", "log.collections.@", HARMLESS),
    Use("species", "companions.companions.*[].config.species", HARMLESS),
    Use("item", "companions.companions.*[].uniform.items.*.name", HARMLESS),
    Use("systemobject", "universeMap.*.systems[][].mappedObjects.*.typeName", consequences.NOT_TRACED),
)
_ITEMS = (
    "inventory.itemBags.*[]",
    # Before 1.3.
    "inventory.*Bag[]",
    "inventory.*Slot",
    "inventory.*Tool",
    "inventory.beamAxe",
    "quests.quests.*.content.rewards[]",
)


def player_references(content: Value, known: KnownNames) -> Iterator[Reference]:
    yield from _species(content, known)
    yield from references.references_by(_USES, content, known.engine.is_open)
    yield from references.item_references(_ITEMS, content, known.engine.is_open)
    for steps, config in references.select(content, "companions.companions.*[].config"):
        if isinstance(name := dig(config, "type"), str):
            yield Reference(
                "npctype" if "species" in config else "monstertype", name, (*steps, "type"), HARMLESS
            )


def _species(content: Value, known: KnownNames) -> Iterator[Reference]:
    steps = ("identity", "species")
    if not isinstance(species := dig(content, *steps), str):
        return
    yield Reference("species", species, steps, consequences.HIDDEN_BY_SPECIES)
    if (owner := known.owner("species", species)) is None:
        return
    ship = dig(content, "shipSpecies") if known.engine.is_open else None
    for reference in (
        Reference(kinds.PLAYABLE, species, steps, consequences.HIDDEN_BY_SPECIES),
        Reference(
            kinds.HAS_SHIP,
            ship if ship and isinstance(ship, str) else species,
            steps,
            consequences.CANNOT_CONNECT,
        ),
    ):
        # The species' own mod is counted once.
        if known.owner(reference.kind, reference.key) != owner:
            yield reference
