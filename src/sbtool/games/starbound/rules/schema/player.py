"""A character. The sizes of its bags and action bar are in `rules/player.py`."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.values import Value, dig
from sbtool.core.wording import count_text
from sbtool.documents.value_types import is_number
from sbtool.games.starbound.rules.effects import CRASHES
from sbtool.games.starbound.rules.schema.common import (
    ANYTHING,
    BLANK,
    BOOLEAN,
    COORDINATE,
    DESCRIPTOR,
    DRAWABLE,
    FALSE,
    FRIENDLY_TEAM,
    GENDER,
    IDENTITY,
    ITEM,
    MOVEMENT,
    NAMES,
    NUMBER,
    OBJECT,
    ORBIT,
    ORIGIN,
    RECT,
    SLOT,
    SPAWN_TARGET,
    STATUS,
    STORAGE,
    STRING,
    SYSTEM_LOCATION,
    TRUE,
    UUID,
    VEC3,
    WORLD_ID,
    ZERO,
    collection,
    table,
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
    Versioned,
    Violation,
    Words,
    either,
    tagged,
)
from sbtool.games.starbound.rules.slots import WORN, empty_bar

_TO_BAG = Object({"type": STRING, "location": NUMBER})
_LINKS = {"swap": ANYTHING, "trash": ANYTHING, "equipment": Object({"location": Words(" ".join(WORN))})}
_LINK = Choice(_TO_BAG.wanted, lambda link: _LINKS.get(str(dig(link, "type")), _TO_BAG))
_HAND = _LINK.or_null().expendable(None)
_TOOLS = Words("beamaxe wiretool painttool inspectiontool")

_INVENTORY = Object(
    {
        " ".join(f"{part}Slot!" for part in WORN): SLOT.optional_in_openstarbound(),
        "swapSlot! trashSlot! beamAxe! wireTool! paintTool! inspectionTool!": SLOT,
        "itemBags": MapOf(ListOf(SLOT)),
        "currencies": table(NUMBER),
        "customBar": ListOf(ListOf(Tuple(_HAND, _HAND, least=0).otherwise([None, None]))).otherwise(
            empty_bar()
        ),
        "customBarGroup": ZERO,
        "selectedActionBar!": either(f"a number, {_TOOLS.wanted}", {int: NUMBER, float: NUMBER, str: _TOOLS}),
    }
)


def _bookmarks(target: Shape) -> Shape:
    return collection(Object({"targetName bookmarkName icon": BLANK, "target": target}))


_IN_SYSTEM = Choice(
    "a uuid or a coordinate", lambda target: COORDINATE if UUID.check(target) else UUID
).or_null()
_SYSTEM = Object(
    {
        "mappedPlanets": collection(COORDINATE),
        "bookmarks": _bookmarks(_IN_SYSTEM),
        "mappedObjects": table(Object({"typeName": STRING, "orbit!": ORBIT, "parameters?": STORAGE}), UUID),
    }
)
_UNIVERSE = Object(
    {
        "systems": collection(Tuple(VEC3, _SYSTEM)),
        "teleportBookmarks": _bookmarks(Tuple(WORLD_ID, SPAWN_TARGET)),
    }
)

_PARAMETER = tagged(
    {"name? indicator?": STRING},
    {
        "item": {"item": ITEM},
        "itemTag": {"tag": STRING},
        "itemList": {"items": ListOf(ITEM)},
        "entity": {"uniqueId? species?": STRING, "gender?": GENDER},
        "location": {"uniqueId?": STRING, "region": RECT},
        "monsterType": {"typeName": STRING, "parameters?": OBJECT},
        "npcType": {"species typeName": STRING, "parameters?": OBJECT, "seed?": NUMBER},
        "coordinate": {"coordinate!": COORDINATE},
        "json": {},
        "noDetail": {},
    },
)
_QUEST_DESCRIPTOR = Object({"questId templateId": STRING, "parameters": MapOf(_PARAMETER), "seed?": NUMBER})
_ARC = Object(
    {
        "stagehandUniqueId?": STRING,
        "quests": ListOf(Versioned("QuestDescriptor", 3, _QUEST_DESCRIPTOR), may_be_empty=False),
    }
)


def _position_in_arc(quest: dict[str, Value]) -> Iterator[Violation]:
    arc, position = dig(quest, "arc", "content", "quests"), dig(quest, "arcPos")
    if arc and isinstance(arc, list) and is_number(position) and not -1 < position < len(arc):
        problem = f"it is {position}, but counts from 0 in an arc of {count_text(len(arc), 'quest')}"
        yield Violation(("arcPos",), problem, Fix(0) if len(arc) == 1 else None, CRASHES)


_QUEST = Object(
    {
        "state": Words("New Offer Active Complete Failed"),
        "arc": Versioned("QuestArcDescriptor", 1, _ARC),
        "arcPos money lastUpdatedOn": ZERO,
        "rewards": collection(ITEM),
        "parameters": MapOf(_PARAMETER),
        "worldId?": WORLD_ID,
        "serverUuid?": UUID,
        "location?": Object({"system": VEC3, "location!": SYSTEM_LOCATION}),
        "title? text? completionText? failureText?": STRING,
        "unread? canTurnIn? showDialog?": BOOLEAN,
        "scriptStorage?": STORAGE,
        "indicators~": NAMES,
        "portraits~": table(collection(DRAWABLE)),
        "portraitTitles~": table(STRING),
    },
    _position_in_arc,
)

PLAYER = Object(
    {
        "uuid": UUID,
        "description": BLANK,
        # The one mode in which dying costs no items.
        "modeType": Words("casual survival hardcore").otherwise("casual"),
        "identity!": IDENTITY.otherwise(NO_DEFAULT),
        "team": FRIENDLY_TEAM,
        # Where a character appears is up to the world.
        "movementController": Object(MOVEMENT.members | {"position": ORIGIN}),
        "statusController": STATUS,
        "genericProperties genericScriptStorage~": STORAGE,
        "codexes!": table(FALSE),
        "inventory": _INVENTORY,
        "techs": Object(
            {"availableTechs enabledTechs": NAMES, "equippedTechs": table(STRING, Words("Head Body Legs"))}
        ),
        "techController": Object(
            {"techModules?": collection(Object({"module": STRING, "scriptData?": STORAGE}))}
        ).otherwise({}),
        "blueprints": Object({"knownBlueprints newBlueprints": collection(DESCRIPTOR.or_null())}),
        "log": Object(
            {
                "deathCount playTime": ZERO,
                "introComplete": TRUE,
                "scannedObjects radioMessages cinematics": NAMES,
                "collections": table(NAMES),
            }
        ),
        "shipUpgrades!": Object(
            {"shipLevel? maxFuel? crewSize? fuelEfficiency? shipSpeed?": NUMBER, "capabilities~": NAMES}
        ).otherwise(NO_DEFAULT),
        "aiState~": Object({"availableMissions~ completedMissions~": NAMES}),
        "deployment~": Object({"scriptStorage?": STORAGE}),
        "companions~": Object(
            {
                "scriptStorage?": STORAGE,
                "companions?": table(collection(Object({"portrait?": collection(DRAWABLE)}))),
            }
        ),
        "universeMap!": table(_UNIVERSE, UUID),
        "quests~": Object({"currentQuest?": STRING, "quests~": table(Versioned("Quest", 3, _QUEST))}),
    }
)
