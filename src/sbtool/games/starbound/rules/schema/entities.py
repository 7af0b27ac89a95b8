"""The entities of a world."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.values import Value, dig
from sbtool.games.starbound.rules.effects import CRASHES
from sbtool.games.starbound.rules.schema.common import (
    ANYTHING,
    BLANK,
    BOOLEAN,
    DAMAGE,
    DIRECTION,
    FALSE,
    IDENTITY,
    ITEM,
    MOVEMENT,
    NAMES,
    NUMBER,
    ORIGIN,
    RECT,
    SLOT,
    STATUS,
    STORAGE,
    STRING,
    STRINGS,
    TEAM,
    TEAM_TYPE,
    TIMER,
    TRUE,
    VEC2,
    ZERO,
    collection,
    some_left,
    table,
)
from sbtool.games.starbound.rules.schema.shapes import (
    NO_DEFAULT,
    Choice,
    Fix,
    ListOf,
    Object,
    Shape,
    Tuple,
    Violation,
    Words,
)

_NODES = ListOf(Object({"state": FALSE, "connections": collection(Tuple(VEC2, NUMBER))})).otherwise([])
# These override the object's definition, and are read as it is made.
_PARAMETERS = Object({"uniqueId?": STRING, "inputNodes? outputNodes?": ListOf(VEC2)})
_PLAIN = Object(
    {
        "name": STRING,
        "parameters!": _PARAMETERS.otherwise({}),
        "scriptStorage?": STORAGE,
        "tilePosition": VEC2,
        "orientationIndex!": NUMBER,
        "direction": DIRECTION,
        "uniqueId?": STRING,
        "interactive?": BOOLEAN,
        "inputWireNodes outputWireNodes": _NODES,
    }
)
_CONTAINING: dict[str, Shape] = {
    "opened currentState craftingProgress": ZERO,
    "crafting": FALSE,
    # A container that is not initialized is filled with loot anew.
    "initialized": TRUE,
    "items": ListOf(SLOT).otherwise([]),
    "ageItemsTimer": TIMER,
}
_GROWING: dict[str, Shape] = {"stage stageAlt stageEnterTime nextStageTime": ZERO}
_KINDS = [
    (frozenset(" ".join(more).split()), Object(_PLAIN.members | more)) for more in (_CONTAINING, _GROWING)
]


def _kind_of_object(content: Value) -> Shape:
    """Only the assets say what an object is. Without them, two keys of a kind give it away."""
    for keys, shape in _KINDS if isinstance(content, dict) else ():
        if len(keys.intersection(content)) > 1:
            return shape
    return _PLAIN


OBJECT_ENTITY = Choice(_PLAIN.wanted, _kind_of_object)

_PIECE = Object(
    {
        "image": STRING,
        "offset": VEC2,
        "rotationOffset": ZERO,
        "kind segmentIdx": NUMBER,
        "structuralSegment flip": FALSE,
        "rotationType": Words(
            "dontRotate rotateBranch rotateLeaves rotateCrownBranch rotateCrownLeaves"
        ).otherwise("dontRotate"),
    }
)
PLANT = Object(
    {
        "tilePosition": VEC2,
        "ceiling": BOOLEAN,
        "ephemeral fallsWhenDead": FALSE,
        "stemDropConfig! foliageDropConfig! saplingDropConfig! descriptions!": ANYTHING,
        "tileDamageParameters": DAMAGE,
        "pieces": ListOf(_PIECE, may_be_empty=False),
    }
)

_EMITTER = Object({"activeSources": collection(Object({"position source": STRING}))})
_NPC_VARIANT = Object(
    {
        "species typeName": STRING,
        "level seed initialScriptDelta": NUMBER,
        "damageTeam": ZERO,
        "damageTeamType": TEAM_TYPE,
        "overrides!": STORAGE,
        "humanoidIdentity!": IDENTITY.otherwise(NO_DEFAULT),
        "items": table(ITEM),
        "persistent": TRUE,
        "keepAlive": FALSE,
    }
)
NPC = Object(
    {
        "npcVariant": _NPC_VARIANT,
        "movementController": MOVEMENT,
        "statusController": STATUS,
        "aimPosition": ORIGIN,
        "isInteractive": TRUE,
        "shifting disableWornArmor aggressive damageOnTouch?": FALSE,
        "armor tools": table(ITEM.or_null()),
        "scriptStorage": STORAGE,
        "dropPools": NAMES,
        "uniqueId? deathParticleBurst?": STRING,
        "team~": TEAM,
        "effectEmitter": _EMITTER,
        "humanoidState": Words("idle walk run jump fall swim swimIdle duck sit lay").otherwise("idle"),
        "humanoidEmoteState": Words(
            "idle blabbering shouting happy sad neutral laugh annoyed oh oooh blink wink eat sleep"
        ).otherwise("idle"),
    }
)

MONSTER = Object(
    {
        "monsterVariant": Object({"type": STRING, "seed": NUMBER, "uniqueParameters": STORAGE}),
        "monsterLevel?": NUMBER,
        "movementState": MOVEMENT,
        "statusController": STATUS,
        "damageOnTouch aggressive": FALSE,
        "deathParticleBurst deathSound activeSkillName": BLANK,
        "uniqueId?": STRING,
        "dropPool!": ANYTHING,
        "effectEmitter": _EMITTER,
        "scriptStorage": STORAGE,
        "team~": TEAM,
    }
)


def _holds_something(drop: dict[str, Value]) -> Iterator[Violation]:
    """One that is being picked up is rightly empty."""
    descriptor = dig(drop, "item", "content")
    if isinstance(descriptor, dict) and str(drop.get("mode")).lower() not in ("taken", "dead"):
        for each in some_left(descriptor):
            yield each._replace(steps=("item", "content", *each.steps), fix=Fix(1))


ITEM_DROP = Object(
    {
        "item": ITEM.costing(CRASHES),
        "position": VEC2,
        "mode": Words("Intangible Available Taken Dead").otherwise("Available"),
        "eternal": FALSE,
        "dropAge ageItemsTimer": TIMER,
    },
    _holds_something,
)

STAGEHAND = Object(
    {
        "position~": VEC2.otherwise(NO_DEFAULT),
        "broadcastArea?": RECT,
        "uniqueId?": STRING,
        "scripts?": STRINGS,
        "scriptDelta?": NUMBER,
        "scriptStorage~": STORAGE,
        "keepAlive?": BOOLEAN,
    }
)
