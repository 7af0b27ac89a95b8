"""Exchanging the ships of two Starbound characters."""

from __future__ import annotations

from sbtool.core.errors import RefusedError, UsageError
from sbtool.core.files.source import Source
from sbtool.core.values import Value, dig
from sbtool.core.wording import first_few
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.game_text import strip_markup
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import name_of
from sbtool.games.starbound.formats.world.metadata import list_at
from sbtool.games.starbound.saves.character_files import (
    CONTEXT,
    METADATA,
    PLAYER,
    SHIP,
    Character,
    open_ship,
    read_editable,
)
from sbtool.games.starbound.saves.characters import load_character, paths_of
from sbtool.saves.entries import on_disk
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.view import Item
from sbtool.saves.transaction import Transaction

_UPGRADES = "shipUpgrades"
_WARPS = ("reviveWarp", "returnWarp")
_NAMES_SHOWN = 4


def swap_ships(transaction: Transaction, contents: Contents, wanted: tuple[str, str]) -> list[Item]:
    """Exchange two ship files. A ship names no owner, but its upgrades are kept with the character."""
    store = transaction.store
    items = [contents.find("character", name) for name in wanted]
    if items[0] == items[1]:
        raise UsageError(f"{items[0]} is named twice")
    first, second = (_captain(contents, item) for item in items)
    if _species(first) != _species(second):
        store.feedback.warn("their species differ, and the game builds a ship's next upgrade for its owner's")
    for item, own, other in ((items[0], first, second), (items[1], second, first)):
        paths = paths_of(contents, item)
        changed = _with_ship_of(own, other)
        if context := _without_places_aboard(own, other):
            changed[CONTEXT] = context
            store.feedback.say(
                f"{own.name} will arrive at the ship's spawn, since the saved spot may now be in a wall"
            )
        for extension, source in changed.items():
            place = on_disk(contents.folder.path, paths[extension])
            if extension == SHIP:
                # It only changes hands, with whatever faults it had.
                transaction.put_checked(place, source.chunks())
            else:
                transaction.put(place, source.read_all())
        if crew := _crew_of(own):
            store.feedback.warn(
                f"the crew of {own.name} ({first_few(crew, _NAMES_SHOWN)}) stays on that character's list, "
                f"but those on board go with the hull to {other.name}; "
                "they may be missing, or appear on both ships"
            )
    return items


def _captain(contents: Contents, item: Item) -> Character:
    character = load_character(contents, item)
    if SHIP not in character.files:
        raise RefusedError(f"{item} has no ship yet", "the game makes one when the character is first played")
    character.require_sound()
    return character


def _species(character: Character) -> Value:
    return dig(read_editable(character.files[PLAYER]).content, "identity", "species")


def _with_ship_of(own: Character, other: Character) -> dict[str, Source]:
    """The files of `own` that change when it gets the ship of `other`."""
    holder, giver = _upgrades_holder(own), _upgrades_holder(other)
    if holder is None and giver is None:
        return {SHIP: other.files[SHIP]}
    if holder is None or giver is None:
        raise RefusedError(f"{own.name} and {other.name} are from game versions whose ships do not match")
    record = read_editable(own.files[holder])
    record.content[_UPGRADES] = read_editable(other.files[giver]).content[_UPGRADES]
    return {SHIP: other.files[SHIP], holder: _encoded(record, own.files[holder].name)}


def _without_places_aboard(own: Character, other: Character) -> Source | None:
    """The client context of `own`, if it names a spot in either ship. The game tests none for walls."""
    source = own.files.get(CONTEXT)
    if source is None or source.head(len(sbvj.MAGIC)) != sbvj.MAGIC:
        return None
    record = sbvj.read(source)
    ships = {f"ClientShipWorld:{character.uuid}".lower() for character in (own, other)}
    warps = [dig(record.content, name) for name in _WARPS]
    aboard = [
        warp for warp in warps if str(dig(warp, "world")).lower() in ships and warp.get("target") is not None
    ]
    for warp in aboard:
        # Without a target, the game takes the world's spawn.
        warp["target"] = None
    return _encoded(record, source.name) if aboard else None


def _crew_of(character: Character) -> list[str]:
    """The names of those whom the character lists, or else of the recruits aboard its ship."""
    companions = dig(read_editable(character.files[PLAYER]).content, "companions", "companions")
    members = list_at(companions, "crew") + list_at(companions, "shipCrew")
    names = [strip_markup(dig(member, "name")) for member in members] or _recruits_aboard(character)
    return list(dict.fromkeys(name or "unnamed" for name in names))


def _recruits_aboard(character: Character) -> list[str | None]:
    ship = open_ship(character.files[SHIP])
    pairs = (pair for pair in ship.region_pairs(keys.ENTITIES) if b"ownerUuid" in ship.inflate(pair))
    contents = (entity.content for pair in pairs for entity in ship.decode_entities(pair).entities)
    return [
        name_of(each)
        for each in contents
        if dig(each, "npcVariant", "overrides", "scriptConfig", "ownerUuid")
    ]


def _encoded(record: Record, name: str) -> Source:
    edited = Source.from_bytes(sbvj.encode(record), name)
    sbvj.read(edited)
    return edited


def _upgrades_holder(character: Character) -> str | None:
    """The file with the ship's upgrades: the player, or in 2015 a file beside it. Earlier there were none."""
    for extension in (PLAYER, METADATA):
        source = character.files.get(extension)
        if source is None or source.head(len(sbvj.MAGIC)) != sbvj.MAGIC:
            continue
        if dig(sbvj.read(source).content, _UPGRADES):
            return extension
    return None
