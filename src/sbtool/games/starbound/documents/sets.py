"""The lists that Starbound writes from a hash table, in an order that means nothing."""

from sbtool.documents.sets import Sets

RECORD_SETS: Sets = {
    "blueprints.*": (),
    "log.scannedObjects": (),
    "log.radioMessages": (),
    "log.cinematics": (),
    "collections.*": (),
    "techs.availableTechs": (),
    "techs.enabledTechs": (),
    "shipUpgrades.capabilities": (),
    "celestialLog.visitedSystems": (),
    # At the root of a star system, of the universe's settings, and of the statistics.
    ".objects": ("uuid",),
    ".flags": (),
    ".achievements": (),
}
WORLD_SETS: Sets = {
    # A ship's blocks are gathered by their position each time that it is upgraded.
    "centralStructure.backgroundBlocks": ("position",),
    "centralStructure.foregroundBlocks": ("position",),
    "centralStructure.objects": ("position",),
    "content.protectedDungeonIds": (),
    "content.dungeonIdGravity": (0,),
    "content.dungeonIdBreathable": (0,),
    "spawnProfile.spawnTypes": (),
}
