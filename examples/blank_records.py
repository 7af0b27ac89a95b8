"""Starbound records with every member that the game's loaders demand, for making up worlds and characters.

`filled(OBJECT, {"name": "torch", "tilePosition": [3, 4]})` is the content of a torch that the game loads.
"""

import copy
from typing import Any, NamedTuple


class IfGiven(NamedTuple):
    """A member that is left out unless it is given, and then has this blank."""

    blank: dict[str, Any]


class Each(NamedTuple):
    """A list that is empty unless it is given, and whose values have this blank."""

    blank: dict[str, Any]


def filled(blank: Any, given: Any) -> Any:
    """`given`, followed at each level by the members of `blank` that it lacks."""
    if isinstance(blank, IfGiven):
        return filled(blank.blank, given)
    if isinstance(blank, Each) and isinstance(given, list):
        return [filled(blank.blank, value) for value in given]
    if not (isinstance(blank, dict) and isinstance(given, dict)):
        return given
    members = {key: filled(blank.get(key), member) for key, member in given.items()}
    for key, member in blank.items():
        if key not in given and not isinstance(member, IfGiven):
            empty = {dict: {}, Each: []}.get(type(member))
            members[key] = copy.deepcopy(member) if empty is None else filled(member, empty)
    return members


def each(names: str, value: Any) -> dict[str, Any]:
    return dict.fromkeys(names.split(), value)


TEAM = {"team": 0, "type": "friendly"}
TIMER = {"lastEpochTime": None, "elapsedTime": 0.0}
MOVEMENT = {
    **each("position velocity", [0.0, 0.0]),
    **each("movingDirection facingDirection", "right"),
    "rotation": 0.0,
    "crouching": False,
}
STATUS = {"statusProperties": {}, "ephemeralEffects": []}
DAMAGE = {
    "damageFactors": each("plantish blockish beamish explosive fire", 1.0) | each("protected tilling", 0.0),
    "damageRecovery": 0.5,
    "totalHealth": 5.0,
}

OBJECT = {
    "parameters": {},
    "orientationIndex": 0,
    "direction": "right",
    **each("inputWireNodes outputWireNodes", Each({"state": False, "connections": []})),
}
CONTAINER = OBJECT | {
    **each("opened currentState", 0),
    "crafting": False,
    "craftingProgress": 0.0,
    "initialized": True,
    "items": [],
    "ageItemsTimer": TIMER,
}
PLANT = {
    **each("ceiling ephemeral", False),
    "fallsWhenDead": True,
    **each("stemDropConfig foliageDropConfig saplingDropConfig descriptions", {}),
    "tileDamageParameters": DAMAGE,
    "pieces": Each(
        {
            "rotationType": "dontRotate",
            "rotationOffset": 0.0,
            "segmentIdx": 0,
            "structuralSegment": True,
            "flip": False,
        }
    ),
}
NPC = {
    "npcVariant": {
        "species": "human",
        "level": 1.0,
        "initialScriptDelta": 5,
        "damageTeam": 0,
        "damageTeamType": "friendly",
        "humanoidIdentity": {"species": "human"},
        **each("overrides items", {}),
        "persistent": True,
        "keepAlive": False,
    },
    "movementController": MOVEMENT,
    "statusController": STATUS,
    "aimPosition": [0.0, 0.0],
    "isInteractive": True,
    **each("shifting disableWornArmor aggressive", False),
    **each("armor tools scriptStorage", {}),
    "dropPools": [],
    "effectEmitter": {"activeSources": []},
    **each("humanoidState humanoidEmoteState", "idle"),
}
MONSTER = {
    "monsterVariant": {"seed": 1, "uniqueParameters": {}},
    "monsterLevel": 1.0,
    "movementState": MOVEMENT,
    "statusController": STATUS,
    **each("damageOnTouch aggressive", False),
    **each("deathParticleBurst deathSound activeSkillName", ""),
    "dropPool": None,
    "effectEmitter": {"activeSources": []},
    "scriptStorage": {},
}
ITEM_DROP = {"mode": "Available", "eternal": False, **each("dropAge ageItemsTimer", TIMER)}

LIQUIDS = {
    **each("caveLiquid oceanLiquid oceanLiquidLevel", 0),
    "caveLiquidSeedDensity": 0.0,
    **each("encloseLiquids fillMicrodungeons", False),
}
REGION = {
    "biome": "garden",
    "blockSelector": "solid",
    **each("fgCaveSelector bgCaveSelector", "empty"),
    **each("fgOreSelector bgOreSelector", "normalVeins"),
    "subBlockSelector": "largeClumps",
    **LIQUIDS,
}


def layer(height: int) -> dict[str, Any]:
    return {
        **each("layerMinHeight layerBaseHeight", height),
        **each("dungeons secondaryRegions secondarySubRegions", []),
        "dungeonXVariance": 0,
        **each("primaryRegion primarySubRegion", REGION),
        **each("secondaryRegionSizeRange subRegionSizeRange", [0.0, 0.0]),
    }


SKY_COLORS = {
    "mainColor": [120, 170, 230],
    **each("morningColors dayColors eveningColors", [[120, 170, 230], [200, 220, 250]]),
    **each("morningLightColor dayLightColor eveningLightColor", [200, 200, 200]),
    "nightColors": [[10, 10, 30], [20, 20, 50]],
    "nightLightColor": [40, 40, 60],
}
TERRESTRIAL = {
    "type": "TerrestrialWorldParameters",
    "threatLevel": 1.0,
    "gravity": 80.0,
    "worldSize": [384, 192],
    "primaryBiome": "garden",
    "sizeName": "small",
    "surfaceLiquid": 0,
    **each("hueShift blendSize", 0.0),
    "dayLength": 900.0,
    "skyColoring": SKY_COLORS,
    **each("blockNoise blendNoise", None),
    "coreLayer": layer(0),
    "undergroundLayers": [],
    "subsurfaceLayer": layer(30),
    "surfaceLayer": layer(90),
    "atmosphereLayer": layer(170),
    "spaceLayer": layer(185),
}
CELESTIAL = {"coordinate": None, "seed": 0, "name": "", "parameters": {}, "visitableParameters": None}
NO_NOISE = {"seed": 0, "type": "uninitialized"}
DISTRIBUTION = {
    "mode": "floor",
    "distribution": "random",
    **each("priority blockProbability", 0.0),
    **each("blockSeed modulusOffset", 0),
    "modulus": 1,
    **each("densityFunction modulusDistortion", NO_NOISE),
    **each("randomItems weightedItems", []),
}
PLACEABLES = {
    **each("grassMod ceilingGrassMod", 65535),
    **each("grassModDensity ceilingGrassModDensity", 0.0),
    "itemDistributions": Each(DISTRIBUTION),
}
BIOME = {
    "baseName": "garden",
    "description": "",
    "mainBlock": 8,
    "hueShift": 0.0,
    "materialHueShift": 0,
    **each("subBlocks ores", []),
    **each("surfacePlaceables undergroundPlaceables", PLACEABLES),
}
CELL = {
    **each("blockBiomeIndex environmentBiomeIndex terrainSelectorIndex", 0),
    **each("foregroundCaveSelectorIndex backgroundCaveSelectorIndex", 0),
    **each("subBlockSelectorIndexes foregroundOreSelectorIndexes backgroundOreSelectorIndexes", []),
    **LIQUIDS,
}


def metadata(width: int, height: int) -> dict[str, Any]:
    size = {"worldSize": [width, height]}
    layout = {
        "regionBlending": 0.0,
        **each("playerStartSearchRegions terrainSelectors", []),
        "layers": Each({"cells": Each(CELL)}),
    }
    return {
        "playerStart": [5.0, 5.0],
        **each("respawnInWorld adjustPlayerStart", False),
        "spawningEnabled": True,
        **each("protectedDungeonIds dungeonIdGravity dungeonIdBreathable", []),
        "worldProperties": {},
        "centralStructure": {
            "region": [0, 0, 0, 0],
            "anchorPosition": [0, 0],
            "config": None,
            "flaggedBlocks": {},
            **each("foregroundOverlays backgroundOverlays foregroundBlocks backgroundBlocks", []),
            "objects": Each({"direction": "right", "parameters": {}}),
        },
        "worldTemplate": {
            "size": [width, height],
            "seed": 0,
            "skyParameters": None,
            "celestialParameters": IfGiven(CELESTIAL),
            "worldParameters": IfGiven(TERRESTRIAL | size),
            "regionData": IfGiven({**size, **layout, "biomes": Each(BIOME)}),
        },
    }


PLAYER = {
    "description": "",
    "modeType": "casual",
    "identity": {},
    "team": TEAM,
    "movementController": MOVEMENT,
    "statusController": STATUS,
    **each("genericProperties codexes techController shipUpgrades universeMap", {}),
    "inventory": {
        **{
            f"{part}{kind}Slot": None
            for part in ("head", "chest", "legs", "back")
            for kind in ("", "Cosmetic")
        },
        **each("swapSlot trashSlot beamAxe wireTool paintTool inspectionTool selectedActionBar", None),
        **each("itemBags currencies", {}),
        "customBar": [[[None, None] for _ in range(6)] for _ in range(2)],
        "customBarGroup": 0,
    },
    "techs": {**each("availableTechs enabledTechs", []), "equippedTechs": {}},
    "blueprints": each("knownBlueprints newBlueprints", []),
    "log": {
        "deathCount": 0,
        "playTime": 0.0,
        "introComplete": True,
        **each("scannedObjects radioMessages cinematics", []),
        "collections": {},
    },
}
WARP = {"world": "Nowhere", "target": None}
CLIENT_CONTEXT = {
    "isAdmin": False,
    "team": TEAM,
    **each("shipCoordinate systemLocation", None),
    **each("reviveWarp returnWarp", WARP),
}
