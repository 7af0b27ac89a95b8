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
#: No definition, but an item that a recipe names.
INGREDIENT = "ingredient"
#: Any string of a defining file that cannot be parsed.
DOUBTFUL = "doubtful"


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
    id_key: str | None = None


def _kinds(names: str, key: str, twice: Effect | None = "stops") -> dict[str, Kind]:
    return {name: Kind(name, tuple(key.split()), twice) for name in names.split()}


BY_EXTENSION = {
    **dict.fromkeys(ITEM_EXTENSIONS, Kind("item", ("itemName",))),
    "material": Kind("material", ("materialName",), id_key="materialId"),
    "matmod": Kind("matmod", ("modName",), id_key="modId"),
    "liquid": Kind("liquid", ("name",), id_key="liquidId"),
    **_kinds("object", "objectName", "logged"),
    **_kinds("species", "kind"),
    **_kinds("monstertype npctype stagehand", "type"),
    **_kinds("vehicle tech statuseffect biome weather terrain spawntypes", "name"),
    **_kinds("questtemplate codex", "id"),
    **_kinds("treasurepools treasurechests radiomessages", ""),
    **_kinds("dungeon", "metadata name", None),
    **_kinds("modularstem modularfoliage grass bush collection", "name", None),
    **_kinds("aimission", "missionName", None),
    **_kinds("projectile", "projectileName", "logged"),
    **_kinds("tenant", "name", "logged"),
}
_BY_PATH = {
    "/metamaterials.config": Kind("metamaterial", ("name",), None, "materialId"),
    "/currencies.config": Kind("currency", (), None),
    "/system_objects.config": Kind("systemobject", (), None),
    "/instance_worlds.config": Kind("instance", (), None),
}
#: The kinds that `mods names` lists.
KINDS = {kind.name: kind for kind in (*BY_EXTENSION.values(), *_BY_PATH.values())}
_LISTS = ("spawntypes", "metamaterial")


def kind_at(path: str) -> Kind | None:
    """What the asset at a lower-cased path defines."""
    return BY_EXTENSION.get(extension_of(path)) or _BY_PATH.get(path)


def is_read_at_start(path: str) -> bool:
    return kind_at(path) is not None or path in _CONFIGS


def effect_of_losing(path: str) -> Effect:
    """What the game does if it cannot read the asset at a lower-cased path."""
    if is_read_at_start(path):
        return "stops"
    if path.endswith(".recipe"):
        return "skipped"
    return "none" if is_set_aside(path) else "unreadable"


def entries_of(path: str, content: Value) -> list[Entry]:
    if kind := kind_at(path):
        return _defined(kind, content)
    if path.endswith(".recipe"):
        return list(_recipe(content))
    return list(_CONFIGS[path](content)) if path in _CONFIGS else []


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
        entries.append((kind.name, name, _whole(dig(one, kind.id_key)) if kind.id_key else None))
        if kind.name == "object" and one.get("hasObjectItem") is not False:
            entries.append((OBJECT_ITEM, name, None))
        elif kind.name == "codex":
            entries.append((CODEX_ITEM, f"{name}-codex", None))
    return entries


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
