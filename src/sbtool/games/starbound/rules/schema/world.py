"""A world's metadata."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.values import Value, dig
from sbtool.documents.nodes import ABSENT, Steps
from sbtool.documents.value_types import is_number
from sbtool.games.starbound.formats.world.metadata import list_at
from sbtool.games.starbound.rules.effects import STOPS_GENERATING
from sbtool.games.starbound.rules.schema.common import (
    ANYTHING,
    BLANK,
    BOOLEAN,
    COLOR,
    COORDINATE,
    DAMAGE,
    DIRECTION,
    FALSE,
    NAMES,
    NUMBER,
    OBJECT,
    RECT,
    STORAGE,
    STRING,
    STRINGS,
    TRUE,
    VEC2,
    ZERO,
    collection,
)
from sbtool.games.starbound.rules.schema.shapes import (
    NO_DEFAULT,
    Choice,
    Fix,
    ListOf,
    MapOf,
    Object,
    Shape,
    Tuple,
    Violation,
    Words,
    either,
    tagged,
)

_NUMBERS = ListOf(NUMBER)

_BLOCKS = ListOf(Object({"position": VEC2, "materialId": NUMBER, "residual": FALSE}))
_OVERLAYS = ListOf(Object({"min": VEC2, "image": STRING, "fullbright": FALSE}))
_FITTING = Object(
    {"position": VEC2, "name": STRING, "direction": DIRECTION, "parameters?": ANYTHING, "residual?": BOOLEAN}
)
_STRUCTURE = Object(
    {
        "region": RECT,
        "anchorPosition": VEC2,
        "config!": ANYTHING,
        "flaggedBlocks": MapOf(ListOf(VEC2)),
        "foregroundOverlays backgroundOverlays": _OVERLAYS,
        "foregroundBlocks backgroundBlocks": _BLOCKS,
        "objects": ListOf(_FITTING),
    }
)

_COLORING = Object(
    {
        "mainColor morningLightColor dayLightColor eveningLightColor nightLightColor": COLOR,
        "morningColors dayColors eveningColors nightColors": Tuple(COLOR, COLOR),
    }
)
_IN_THE_SKY = Object({"layers": collection(Object({"image": STRING, "scale": NUMBER})), "pos~": VEC2})
_SKY_MEMBERS = {
    "seed": ZERO,
    "dayLength? spaceLevel? surfaceLevel?": NUMBER,
    "skyType?": Words("barren atmospheric atmosphereless orbital warp space"),
    "skyColoring?": _COLORING,
    "horizonClouds?": BOOLEAN,
    "horizonImages~": collection(Object({"left right": STRING})),
    "planet?": _IN_THE_SKY,
    "satellites~": collection(_IN_THE_SKY),
}
_COLORED_SKY, _PLAIN_SKY = Object(_SKY_MEMBERS), Object(_SKY_MEMBERS | {"ambientLightLevel?": COLOR})
_SKY = Choice(_PLAIN_SKY.wanted, lambda sky: _PLAIN_SKY if dig(sky, "skyColoring") is None else _COLORED_SKY)

_REGION = Object(
    {
        "biome blockSelector subBlockSelector": STRING,
        "fgCaveSelector bgCaveSelector fgOreSelector bgOreSelector": STRING,
        "caveLiquid caveLiquidSeedDensity oceanLiquid oceanLiquidLevel": NUMBER,
        "encloseLiquids fillMicrodungeons": BOOLEAN,
    }
)
_LAYER = Object(
    {
        "layerMinHeight layerBaseHeight dungeonXVariance": NUMBER,
        "dungeons": NAMES,
        "primaryRegion primarySubRegion": _REGION,
        "secondaryRegions secondarySubRegions": ListOf(_REGION),
        "secondaryRegionSizeRange subRegionSizeRange": VEC2,
    }
)
_WEATHER = either(
    '{"weight": NUMBER, "item": NAME} or [NUMBER, NAME]',
    {dict: Object({"weight": NUMBER, "item": STRING}), list: Tuple(NUMBER, STRING)},
)
_PARAMETERS = tagged(
    {
        "typeName?": STRING,
        "threatLevel gravity?": NUMBER,
        "worldSize": VEC2,
        "airless? terraformed? disableDeathDrops?": BOOLEAN,
        "environmentStatusEffects?": NAMES,
        "overrideTech? globalDirectives?": STRINGS,
        "weatherPool?": collection(_WEATHER),
        "beamUpRule?": Words("Nowhere Surface Anywhere AnywhereWithWarning"),
        "worldEdgeForceRegions?": Words("None Top Bottom TopAndBottom"),
    },
    {
        "TerrestrialWorldParameters": {
            "primaryBiome sizeName": STRING,
            "surfaceLiquid hueShift dayLength blendSize": NUMBER,
            "skyColoring": _COLORING,
            "blockNoise! blendNoise!": ANYTHING,
            "spaceLayer atmosphereLayer surfaceLayer subsurfaceLayer coreLayer": _LAYER,
            "undergroundLayers": ListOf(_LAYER),
        },
        "AsteroidsWorldParameters": {
            "asteroidTopLevel asteroidBottomLevel blendSize": NUMBER,
            "asteroidBiome": STRING,
            "ambientLightLevel": COLOR,
        },
        "FloatingDungeonWorldParameters": {
            "dungeonBaseHeight dungeonSurfaceHeight dungeonUndergroundLevel": NUMBER,
            "primaryDungeon biome?": STRING,
            "dayMusicTrack? nightMusicTrack? dayAmbientNoises? nightAmbientNoises?": STRING,
            "ambientLightLevel": COLOR,
        },
    },
    exact=False,
)
_CELESTIAL = Object(
    {
        "coordinate!": COORDINATE.otherwise(NO_DEFAULT),
        "seed": NUMBER,
        "name": STRING,
        "parameters!": ANYTHING,
        "visitableParameters!": _PARAMETERS.otherwise(NO_DEFAULT),
    }
)

_NOISE_TYPE = Words("perlin billow ridgedMulti uninitialized")
_NOISE = Object(
    {
        "seed": NUMBER,
        "type": _NOISE_TYPE,
        "octaves? frequency? amplitude? bias? alpha? beta? offset? gain?": NUMBER,
    }
)

# What each kind of selector reads of its config as the world opens.
_SOURCE = Choice("an object with type", lambda source: _SOURCES)
_CONFIGS: dict[str, dict[str, Shape]] = {
    "cache": {"source": _SOURCE},
    "constant": {"value": NUMBER},
    "displacement": {
        "xType yType": _NOISE_TYPE,
        "xOctaves xFreq xAmp yOctaves yFreq yAmp xBias? yBias?": NUMBER,
        "xXInfluence? xYInfluence? yXInfluence? yYInfluence?": NUMBER,
        "source": _SOURCE,
    },
    "flatSurface": {"adjustment?": NUMBER, "flip?": BOOLEAN},
    "islandSurface": {
        "islandElevation islandTaperPoint": NUMBER,
        "islandHeight islandDepth islandDecision": OBJECT,
    },
    "karstcave": {"layerResolution layerDensity bufferHeight caveTaperPoint": NUMBER},
    "max": {"sources": ListOf(_SOURCE)},
    "minmax": {"sources": ListOf(_SOURCE)},
    "mix": {"mixSource aSource bSource": _SOURCE},
    "perlin": {"function": _NOISE_TYPE, "octaves freq amp bias? xInfluence? yInfluence?": NUMBER},
    "ridgeblocks": {"amplitude frequency bias noiseAmplitude noiseFrequency": NUMBER},
    "rotate": {"rotation": NUMBER, "source": _SOURCE},
    "wormcave": {"sectorSize?": NUMBER},
}
_SOURCES: Shape = tagged({}, _CONFIGS)
_SELECTOR = tagged(
    {"parameters": Object({"worldWidth baseHeight seed commonality": NUMBER})},
    {kind: {"config": Object(config)} for kind, config in _CONFIGS.items()},
)

_PLANT = {"descriptions!": ANYTHING, "ceiling ephemeral": BOOLEAN, "tileDamageParameters": DAMAGE}
_GRASS = Object({"name directory": STRING, "images": STRINGS, "hueShift": ZERO, **_PLANT})
_BUSH = Object(
    {
        "bushName modName directory": STRING,
        "shapes": ListOf(Tuple(STRING, STRINGS)),
        "baseHueShift modHueShift": ZERO,
        **_PLANT,
    }
)
_TREE = Object(
    {
        "stemName foliageName stemDirectory foliageDirectory": STRING,
        "stemHueShift foliageHueShift": ZERO,
        "stemSettings! foliageSettings! stemDropConfig! foliageDropConfig!": ANYTHING.otherwise(NO_DEFAULT),
        **_PLANT,
    }
)
_PLACEABLE_KINDS = {
    "grass": _GRASS,
    "bush": _BUSH,
    "treePair": Tuple(_TREE, _TREE),
    "objectPool": ListOf(Tuple(NUMBER, Tuple(STRING, ANYTHING.or_null()))),
    "treasureBoxSet": STRING,
    "microDungeon": STRINGS,
}
_KIND = Words(" ".join(_PLACEABLE_KINDS), exact=True)
_BY_KIND = {kind: Tuple(_KIND, shape) for kind, shape in _PLACEABLE_KINDS.items()}
_OF_NO_KIND = Tuple(_KIND, ANYTHING)
_PLACEABLE = Choice(_OF_NO_KIND.wanted, lambda pair: _BY_KIND.get(str(dig(pair, 0)), _OF_NO_KIND))


def _placeables_of(distribution: Value) -> Iterator[tuple[Steps, Value]]:
    for index, pair in enumerate(list_at(distribution, "randomItems")):
        yield ("randomItems", index), pair
    for index, weighted in enumerate(list_at(distribution, "weightedItems")):
        yield ("weightedItems", index, 0), dig(weighted, 0)


def _named_objects(distribution: dict[str, Value]) -> Iterator[Violation]:
    """The game looks up an empty name, and draws one from an empty pool. A fix leaves no list empty."""
    placeables = list(_placeables_of(distribution))
    for place, pair in placeables:
        if dig(pair, 0) != "objectPool" or not isinstance(pool := dig(pair, 1), list):
            continue
        blank = [index for index, entry in enumerate(pool) if dig(entry, 1, 0) == ""]
        if len(blank) == len(pool):
            has_others = sum(other[0] == place[0] for other, _ in placeables) > 1
            fix = Fix(ABSENT, up=len(place) + (-1 if has_others else 1))
            yield Violation((*place, 1), "the pool names no object", fix, STOPS_GENERATING)
            # One at a time, since the last to go takes its distribution with it.
            return
        for index in blank:
            steps = (*place, 1, index, 1, 0)
            yield Violation(steps, "the object's name is empty", Fix(ABSENT, up=2), STOPS_GENERATING)


_DISTRIBUTION = Object(
    {
        "mode": Words("floor ceiling background ocean"),
        "distribution": Words("random periodic"),
        "priority blockProbability blockSeed modulus modulusOffset": NUMBER,
        "densityFunction modulusDistortion": _NOISE,
        "randomItems": ListOf(_PLACEABLE),
        "weightedItems": ListOf(Tuple(_PLACEABLE, _NOISE)),
    },
    _named_objects,
)
_PLACEABLES = Object(
    {
        "grassMod grassModDensity ceilingGrassMod ceilingGrassModDensity": NUMBER,
        "itemDistributions": collection(_DISTRIBUTION),
    }
)
_PARALLAX_LAYER = Object(
    {
        "textures": STRINGS,
        "directives timeOfDayCorrelation": BLANK,
        "parallaxValue repeat parallaxOffset": VEC2,
        "verticalOrigin zLevel speed fadePercent tileLimitTop? tileLimitBottom?": NUMBER,
        "unlit lightMapped": FALSE,
    }
)
_PARALLAX = Object(
    {
        "seed verticalOrigin hueShift": NUMBER,
        "imageDirectory": STRING,
        "parallaxTreeVariant?": _TREE.expendable(None),
        "layers": collection(_PARALLAX_LAYER),
    }
)
_BIOME = Object(
    {
        "baseName": STRING,
        "description": BLANK,
        "mainBlock hueShift materialHueShift": NUMBER,
        "subBlocks": _NUMBERS,
        "ores": ListOf(Tuple(NUMBER, NUMBER)),
        "spawnProfile?": Object({"spawnTypes~": NAMES}),
        "parallax?": _PARALLAX,
        "ambientNoises? musicTrack?": Object({"day? night?": Object({"tracks~": NAMES})}),
        "surfacePlaceables undergroundPlaceables": _PLACEABLES,
    }
)

# The members of a cell that count from 1 in each list. 0 is none.
_INDEXES = {
    "biomes": "blockBiomeIndex environmentBiomeIndex",
    "terrainSelectors": "terrainSelectorIndex foregroundCaveSelectorIndex backgroundCaveSelectorIndex",
}
_INDEX_LISTS = "subBlockSelectorIndexes foregroundOreSelectorIndexes backgroundOreSelectorIndexes"
_CELL = Object(
    {
        " ".join(_INDEXES.values()): NUMBER,
        _INDEX_LISTS: _NUMBERS,
        "caveLiquid caveLiquidSeedDensity oceanLiquid oceanLiquidLevel": NUMBER,
        "encloseLiquids fillMicrodungeons": BOOLEAN,
    }
)


def _indexes_of(layout: Value, name: str) -> Iterator[tuple[tuple[str | int, ...], Value]]:
    """Each index into the list `name`, with its place."""
    for row, layer in enumerate(list_at(layout, "layers")):
        for column, cell in enumerate(list_at(layer, "cells")):
            place = ("layers", row, "cells", column)
            yield from (((*place, key), dig(cell, key)) for key in _INDEXES[name].split())
            for key in _INDEX_LISTS.split() if name == "terrainSelectors" else ():
                yield from (((*place, key, n), index) for n, index in enumerate(list_at(cell, key)))


def _indexes_in_range(layout: dict[str, Value]) -> Iterator[Violation]:
    for name in _INDEXES:
        if not isinstance(listed := layout.get(name), list):
            continue
        for steps, index in _indexes_of(layout, name):
            if is_number(index) and not 0 <= index <= len(listed):
                if not listed:
                    yield Violation((name,), "it is empty, but the layers use it", effect=STOPS_GENERATING)
                    break
                problem = f"it is {index}, but must be from 0 to {len(listed)}, the number of {name}"
                yield Violation(steps, problem, effect=STOPS_GENERATING)


_LAYOUT = Object(
    {
        "worldSize": VEC2,
        "regionBlending": NUMBER,
        "playerStartSearchRegions": collection(RECT),
        "blendNoise?": _NOISE,
        "blockNoise?": Object({"horizontalNoise verticalNoise xNoise yNoise": _NOISE}),
        "layers": ListOf(Object({"yStart": NUMBER, "boundaries": _NUMBERS, "cells": ListOf(_CELL)})),
        "terrainSelectors": ListOf(_SELECTOR.or_null()),
        "biomes": ListOf(_BIOME),
    },
    _indexes_in_range,
)

_TEMPLATE = Object(
    {
        "seed": NUMBER,
        "size": VEC2,
        "skyParameters!": _SKY,
        # The game loads a world without these three, but it is then no longer that planet.
        "worldParameters?": _PARAMETERS.otherwise(NO_DEFAULT),
        "celestialParameters?": _CELESTIAL.otherwise(NO_DEFAULT),
        "regionData?": _LAYOUT.otherwise(NO_DEFAULT),
        "customTerrainRegions?": collection(Object({"region": ListOf(VEC2), "solid": BOOLEAN})),
    }
)

METADATA = Object(
    {
        "playerStart": VEC2,
        "respawnInWorld adjustPlayerStart": FALSE,
        "spawningEnabled": TRUE,
        "protectedDungeonIds": collection(NUMBER),
        "dungeonIdGravity": collection(Tuple(NUMBER, NUMBER)),
        "dungeonIdBreathable": collection(Tuple(NUMBER, BOOLEAN)),
        "worldProperties": STORAGE,
        "centralStructure": _STRUCTURE,
        "worldTemplate": _TEMPLATE,
    }
)
