"""Which files define which names, and what the game does about a name that is defined twice."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.assets.json_files import ITEM_EXTENSIONS, extension_of, is_set_aside
from sbtool.games.starbound.mods.loading.problems import Effect

#: A kind, a name, and the id or size that goes with it.
Entry = tuple[str, str, int | None]

#: Items that the game makes from other assets.
OBJECT_ITEM, RECIPE_ITEM, CODEX_ITEM = IMPLIED_ITEMS = ("object-item", "recipe-item", "codex-item")
#: What the configs demand of a character.
BAG, BAR_GROUPS, BAR_SLOTS = "bag", "bar-groups", "bar-slots"
PLAYABLE, HAS_SHIP = "playable-species", "species-ship"
#: Says that the config which lists a kind was read. Its name is that kind.
CONFIG = "config"
LISTED_IN_CONFIGS = (PLAYABLE, HAS_SHIP, "currency", "systemobject", "instance")
#: Files that a save names by their path, and the ending of each kind.
SCRIPT, PICTURE = "script", "picture"
FILE_KINDS = {SCRIPT: ".lua", PICTURE: ".png"}
#: No definition, but an item that a recipe names.
INGREDIENT = "ingredient"
#: No definition, but the lower-cased path of an asset that the game reads along with this one.
DEPENDENCY = "dependency"
#: Any string of a defining file that cannot be parsed.
DOUBTFUL = "doubtful"
#: A name or id that is defined only if mods of equal priority load in another order than is assumed.
UNSETTLED = "unsettled"


class DefinedName(NamedTuple):
    kind: str
    name: str
    id: int | None
    asset: str
    #: The mod whose file or patch has it.
    mod: str
    #: The same, unless that file replaced an earlier one that had it too.
    first_mod: str


class Kind(NamedTuple):
    name: str
    #: Where the name is. Without a key, each top-level key is one.
    key: tuple[str, ...]
    #: None where the game does not look, or it is not known.
    twice: Effect | None = "stops"
    #: What the game does if it cannot read the file, or finds no name in it.
    broken: Effect = "stops"
    id_key: str | None = None
    #: Ids run from 0 to just below this.
    id_limit: int | None = None
    id_twice: Effect = "stops"
    #: The keys whose values must be alike too for a name to be defined twice.
    scope: tuple[str, ...] = ()
    #: The keys that may name another asset, which the game then reads as it starts.
    reads: tuple[str, ...] = ()


def _kinds(names: str, key: str, twice: Effect | None = "stops", broken: Effect = "stops") -> dict[str, Kind]:
    return {name: Kind(name, tuple(key.split()), twice, broken) for name in names.split()}


_TILE_READS = ("renderTemplate", "damageTable")
_OBJECT_READS = ("animation", "animationCustom", "damageTable", "touchDamage")


BY_EXTENSION = {
    **dict.fromkeys(ITEM_EXTENSIONS, Kind("item", ("itemName",))),
    "material": Kind("material", ("materialName",), id_key="materialId", id_limit=65000, reads=_TILE_READS),
    "matmod": Kind("matmod", ("modName",), id_key="modId", id_limit=65520, reads=_TILE_READS),
    "liquid": Kind("liquid", ("name",), id_key="liquidId", id_limit=256, id_twice="none"),
    "object": Kind("object", ("objectName",), "logged", "skipped", reads=_OBJECT_READS),
    "monstertype": Kind("monstertype", ("type",), reads=("partParameters",)),
    "monsterpart": Kind("monsterpart", ("name",), scope=("category", "type")),
    **dict.fromkeys(("terrain", "karstcave", "wormcave", "ridgeblocks"), Kind("terrain", ("name",))),
    **_kinds("species particle damage effectsource", "kind"),
    **_kinds("npctype stagehand", "type"),
    **_kinds("vehicle tech statuseffect biome weather spawntypes behavior monsterskill namesource", "name"),
    **_kinds("questtemplate codex", "id"),
    **_kinds("treasurepools treasurechests radiomessages functions 2functions configfunctions", ""),
    **_kinds("nodes", "", None),
    **_kinds("dungeon", "metadata name", None),
    **_kinds("modularstem modularfoliage grass bush collection monstercolors", "name", None),
    **_kinds("aimission", "missionName", None),
    **_kinds("projectile", "projectileName", "logged", "skipped"),
    **_kinds("tenant achievement", "name", "logged", "skipped"),
    **_kinds("event", "eventName", "logged", "skipped"),
    **_kinds("dance", "name", None, "skipped"),
}
_BY_PATH = {
    "/metamaterials.config": Kind("metamaterial", ("name",), None, id_key="materialId"),
    "/currencies.config": Kind("currency", (), None, "unreadable"),
    "/system_objects.config": Kind("systemobject", (), None, "unreadable"),
    "/instance_worlds.config": Kind("instance", (), None, "unreadable"),
}
#: The kinds that `mods names` lists.
KINDS = {kind.name: kind for kind in (*BY_EXTENSION.values(), *_BY_PATH.values())}
_LISTS = ("spawntypes", "metamaterial")
_START_CONFIGS = """ai/ai celestial celestial/names client codex damage/elementaltypes emotes liquids
names/profanityfilter objects/defaultparameters player radiomessages tiles/defaultdamage universe_server
universeflags versioning"""
_READ_AT_START = frozenset(f"/{name}.config" for name in _START_CONFIGS.split())


def kind_at(path: str) -> Kind | None:
    """What the asset at a lower-cased path defines."""
    return BY_EXTENSION.get(extension_of(path)) or _BY_PATH.get(path)


def defines_names(path: str) -> bool:
    return kind_at(path) is not None or path in _CONFIGS


def effect_of_losing(path: str) -> Effect:
    """What the game does if it cannot read the asset at a lower-cased path."""
    if kind := kind_at(path):
        return kind.broken
    if path in _READ_AT_START:
        return "stops"
    if path.endswith(".recipe"):
        return "skipped"
    return "none" if is_set_aside(path) else "unreadable"


def entries_of(path: str, content: Value) -> list[Entry]:
    if kind := kind_at(path):
        entries = _defined(kind, content)
        return [*entries, *_dependencies(kind, path, content)] if entries and kind.reads else entries
    if path.endswith(".recipe"):
        return list(_recipe(content))
    return list(_CONFIGS[path](content)) if path in _CONFIGS else []


def flaws_of(kind: Kind, content: Value) -> Iterator[str]:
    """Why the game cannot take the names and ids out of an asset."""
    is_list = kind.name in _LISTS
    if not isinstance(content, list if is_list else dict):
        yield f"it must be {'a list' if is_list else 'an object'}, so it defines nothing"
        return
    for number, one in enumerate(content if is_list else [content], 1):
        subject = f"entry {number}" if is_list else "it"
        if kind.key and not isinstance(dig(one, *kind.key), str):
            yield f"{subject} has no {'.'.join(kind.key)}, so it defines nothing"
        elif kind.id_key and (found := _whole(dig(one, kind.id_key))) is None:
            yield f"{subject} has no number as its {kind.id_key}"
        elif kind.id_key and kind.id_limit and not 0 <= (found or 0) < kind.id_limit:
            yield f"its {kind.id_key} {found} is outside 0 to {kind.id_limit - 1}"


def resolved(origin: str, reference: str) -> str:
    """The lower-cased path of the file that a reference names, from an asset or a folder that ends in `/`."""
    path = reference.partition("?")[0].partition(":")[0]
    return (path if path.startswith("/") else origin[: origin.rfind("/") + 1] + path).lower()


def item_named(descriptor: Value) -> str | None:
    """The name of an item, which assets give as such, as a list that starts with it, or as an object."""
    name = dig(descriptor, 0) or dig(descriptor, "name") or dig(descriptor, "item") or descriptor
    return name if isinstance(name, str) else None


def _defined(kind: Kind, content: Value) -> list[Entry]:
    if not kind.key:
        return list(_listed(kind.name, content))
    entries: list[Entry] = []
    for one in content if kind.name in _LISTS and isinstance(content, list) else [content]:
        if not isinstance(name := dig(one, *kind.key), str):
            continue
        if kind.scope:
            name = "/".join([*(str(one.get(key)) for key in kind.scope), name])
        entries.append((kind.name, name, _whole(dig(one, kind.id_key)) if kind.id_key else None))
        if kind.name == "object" and one.get("hasObjectItem") is not False:
            entries.append((OBJECT_ITEM, name, None))
        elif kind.name == "codex":
            entries.append((CODEX_ITEM, f"{name}-codex", None))
    return entries


def _dependencies(kind: Kind, path: str, content: dict[str, Value]) -> Iterator[Entry]:
    for key in kind.reads:
        if isinstance(reference := content.get(key), str) and reference:
            yield DEPENDENCY, resolved(path, reference), None


def _recipe(content: Value) -> Iterator[Entry]:
    inputs, output = dig(content, "input"), item_named(dig(content, "output"))
    names = [*map(item_named, inputs if isinstance(inputs, list) else ()), output]
    yield from ((INGREDIENT, name, None) for name in dict.fromkeys(names) if name)
    if output:
        yield RECIPE_ITEM, f"{output}-recipe", None


def _player_config(content: Value) -> Iterator[Entry]:
    yield from _listed(PLAYABLE, dig(content, "defaultCodexes"))
    for bag in _keys(bags := dig(content, "inventory", "itemBags")):
        yield BAG, bag, _whole(dig(bags, bag, "size"))
    for kind, key in ((BAR_GROUPS, "customBarGroups"), (BAR_SLOTS, "customBarIndexes")):
        if (size := _whole(dig(content, "inventory", key))) is not None:
            yield kind, key, size


def _server_config(content: Value) -> Iterator[Entry]:
    return _listed(HAS_SHIP, dig(content, "speciesShips"))


_CONFIGS: dict[str, Callable[[Value], Iterator[Entry]]] = {
    "/player.config": _player_config,
    "/universe_server.config": _server_config,
}


def _listed(kind: str, members: Value) -> Iterator[Entry]:
    if kind in LISTED_IN_CONFIGS and isinstance(members, dict):
        yield CONFIG, kind, None
    yield from ((kind, key, None) for key in _keys(members))


def _keys(value: Value) -> list[str]:
    return list(value) if isinstance(value, dict) else []


def _whole(number: Value) -> int | None:
    return int(number) if type(number) in (int, float) and abs(number) < 1 << 63 else None
