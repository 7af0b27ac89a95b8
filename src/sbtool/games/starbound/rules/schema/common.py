"""The shapes that several records share."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.values import Value
from sbtool.documents.nodes import ABSENT
from sbtool.documents.value_types import is_number
from sbtool.games.starbound.rules.effects import REMOVES_ITEM, SPOILS_ITEM
from sbtool.games.starbound.rules.schema.shapes import (
    Boolean,
    Choice,
    ListOf,
    MapOf,
    Number,
    Object,
    Rule,
    Shape,
    Text,
    Tuple,
    Vector,
    Versioned,
    Violation,
    Words,
    either,
)

NUMBER = Number()
STRING = Shape("a string", str)
BOOLEAN = Boolean()
OBJECT = Shape("an object", dict)
ANYTHING = Shape("a value", dict, list, str, int, float, bool)
VEC2, VEC3 = Vector(2), Vector(3)
STRINGS = ListOf(STRING)

# The same, for where a blank value does no harm.
ZERO, FALSE, TRUE = NUMBER.otherwise(0), BOOLEAN.otherwise(False), BOOLEAN.otherwise(True)
BLANK, STORAGE, ORIGIN = STRING.otherwise(""), OBJECT.otherwise({}), VEC2.otherwise([0.0, 0.0])


def collection(item: Shape) -> Shape:
    """A list that can do without any of its values."""
    return ListOf(item.expendable()).otherwise([])


def table(member: Shape, keys: Shape | None = None) -> Shape:
    """An object that can do without any of its members."""
    return MapOf(member.expendable(), keys).otherwise({})


NAMES = collection(STRING)

_CORNERS, _EDGES = Tuple(VEC2, VEC2), Vector(4)
RECT = Choice(
    "4 numbers, or two corners",
    lambda value: _CORNERS if isinstance(value, list) and len(value) == 2 else _EDGES,
)

_COLOR_NAMES = (
    "red|orange|yellow|green|blue|indigo|violet|black|white|magenta|darkmagenta|cyan|darkcyan|"
    "cornflowerblue|gray|lightgray|darkgray|darkgreen|pink|clear"
)
_A_COLOR = "a colour: 3 or 4 numbers, a name such as red, or hex such as #ff0000"
COLOR = either(
    _A_COLOR,
    {list: Vector(3, 4), str: Text(_A_COLOR, _COLOR_NAMES + "|#?([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")},
)

_UUID = "[0-9a-f]{32}"
_COORDINATE = "(null|[-+]?[0-9]+([ _:]+[-+]?[0-9]+){2,})?"
UUID = Text("32 hex digits", _UUID)
WORLD_ID = Text(
    "Nowhere, CelestialWorld:X:Y:Z:PLANET[:MOON], ClientShipWorld:UUID or InstanceWorld:NAME[:UUID[:LEVEL]]",
    f"|Nowhere(:.*)?|CelestialWorld:{_COORDINATE}|ClientShipWorld:{_UUID}"
    rf"|InstanceWorld:[^:]*(:(-|{_UUID})?(:(-|[0-9.]+(e[-+]?[0-9]+)?)?)?)?",
)
COORDINATE = either(
    'a coordinate: "X:Y:Z:PLANET", or an object with location',
    {str: Text("X:Y:Z:PLANET", _COORDINATE), dict: Object({"location": VEC3, "planet? satellite?": NUMBER})},
).or_null()
ORBIT = Object({"target!": COORDINATE, "direction enterTime": NUMBER, "enterPosition": VEC2})
SPAWN_TARGET = either(
    "null, a unique id, an x with a decimal point, or a position", {str: STRING, float: NUMBER, list: VEC2}
).or_null()

_PLACES_IN_SYSTEM = {
    "coordinate": Tuple(STRING, COORDINATE, least=1),
    "orbit": Tuple(STRING, ORBIT),
    "object": Tuple(STRING, UUID),
}


def _place_in_system(value: Value) -> Shape | None:
    """The game takes a list of any other kind for no place."""
    if not isinstance(value, list):
        return None
    if value and isinstance(value[0], str):
        return _PLACES_IN_SYSTEM.get(value[0], ANYTHING)
    return VEC2 if value and is_number(value[0]) else ANYTHING


SYSTEM_LOCATION = Choice(
    "a position, or a pair of coordinate, orbit or object and its value", _place_in_system
)


def _descriptor(parameters: Shape, *rules: Rule) -> Shape:
    amount = {"count?": NUMBER.otherwise(1), "parameters?": parameters.otherwise({})}
    by_name, by_item = (Object({key: STRING, **amount}, *rules) for key in ("name", "item"))
    as_list = Tuple(STRING, NUMBER.or_null(), parameters.or_null(), least=1)

    def choose(value: Value) -> Shape | None:
        if isinstance(value, dict):
            return by_item if "item" in value and "name" not in value else by_name
        return as_list if isinstance(value, list) else STRING if isinstance(value, str) else None

    return Choice("an item's name, or an object with name, count and parameters", choose)


def some_left(descriptor: dict[str, Value]) -> Iterator[Violation]:
    count = descriptor.get("count", 1)
    if descriptor.get("name") and is_number(count) and -1 < count < 1:
        yield Violation(("count",), f"it is {count}, but must be 1 or more", effect=REMOVES_ITEM)


DESCRIPTOR = _descriptor(OBJECT)
# What the game reads of the parameters of any item as it makes it.
_READ_OF_ITEMS = {
    "rarity?": Words("common uncommon rare legendary essential"),
    "price? maxStack?": NUMBER,
    "shortdescription? description?": STRING,
}
_ITEM_PARAMETERS = Object(
    {names: shape.otherwise(ABSENT).costing(SPOILS_ITEM) for names, shape in _READ_OF_ITEMS.items()}
)


class StoredItem(Versioned):
    def respelled(self, value: Value) -> Value:
        """A name, `{name, count}` or `[name, count]` inside the record that the game keeps it in."""
        # A wrong count is wrapped too, so that the fault then names it.
        is_named = isinstance(value, dict) and isinstance(value.get("name"), str)
        if not (is_named or (value and not DESCRIPTOR.check(value))):
            return ABSENT
        if not isinstance(value, dict):
            parts = value if isinstance(value, list) else [value]
            value = dict(zip(("name", "count", "parameters"), parts, strict=False))
        name_key = "name" if "name" in value else "item"
        given = {key: member for key, member in value.items() if member is not None and key != name_key}
        content = {"name": value[name_key], "count": 1, "parameters": {}} | given
        return {"id": self.name, "version": self.version, "content": content}


_AN_ITEM = '{"name": NAME, "count": 1, "parameters": {}}'
ITEM = StoredItem("Item", 8, _descriptor(_ITEM_PARAMETERS), _AN_ITEM)
SLOT = StoredItem("Item", 8, _descriptor(_ITEM_PARAMETERS, some_left), _AN_ITEM).or_null().expendable(None)

DIRECTION = Words("left right").otherwise("right")
GENDER = Words("male female")
TEAM_TYPE = Words("null friendly enemy pvp passive ghostly environment indiscriminate assistant")
TEAM = Object({"team?": ZERO, "type": TEAM_TYPE})
FRIENDLY_TEAM = Object({"team?": ZERO, "type": TEAM_TYPE.otherwise("friendly")})
MOVEMENT = Object(
    {
        "position": VEC2,
        "velocity": ORIGIN,
        "rotation": ZERO,
        "crouching": FALSE,
        "movingDirection facingDirection": DIRECTION,
    }
)
TIMER = Object({"lastEpochTime!": NUMBER, "elapsedTime": ZERO})
DRAWABLE = Object(
    {
        "image?": STRING,
        "transformation?": Tuple(VEC3, VEC3, VEC3),
        "position?": VEC2,
        "color?": COLOR,
        "fullbright?": BOOLEAN,
    }
)
IDENTITY = Object(
    {
        "gender?": GENDER,
        "color~": COLOR,
        "personalityHeadOffset~ personalityArmOffset~": VEC2,
        "name? species? imagePath? personalityIdle? personalityArmIdle?": STRING,
        "hairGroup? hairType? hairDirectives? bodyDirectives? emoteDirectives?": STRING,
        "facialHairGroup? facialHairType? facialHairDirectives?": STRING,
        "facialMaskGroup? facialMaskType? facialMaskDirectives?": STRING,
    }
)
DAMAGE = Object(
    {
        "damageFactors": MapOf(NUMBER, Words("protected plantish blockish beamish explosive fire tilling")),
        "damageRecovery totalHealth? maximumEffectTime?": NUMBER,
    }
)

_MODIFIERS = ("baseMultiplier", "amount", "effectiveMultiplier")


def _one_modifier(modifier: dict[str, Value]) -> Iterator[Violation]:
    if not any(key in modifier for key in _MODIFIERS):
        yield Violation((), "it needs one of amount, baseMultiplier and effectiveMultiplier")


_TIMED_EFFECT = either(
    "an effect's name, or an object with effect",
    {str: STRING, dict: Object({"effect": STRING, "duration?": NUMBER})},
)
_LASTING_EFFECT = either(
    "an effect's name, or an object with stat",
    {
        str: STRING,
        dict: Object({"stat": STRING, "amount~ baseMultiplier~ effectiveMultiplier~": NUMBER}, _one_modifier),
    },
)
STATUS = Object(
    {
        "statusProperties": STORAGE,
        "ephemeralEffects": collection(_TIMED_EFFECT),
        "persistentEffectCategories?": table(collection(_LASTING_EFFECT)),
        "resourceValues?": table(NUMBER),
        "resourcesLocked?": table(BOOLEAN),
    }
)
