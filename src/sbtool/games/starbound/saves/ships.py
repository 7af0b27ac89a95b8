"""Exchanging the ships of two Starbound characters."""

from __future__ import annotations

from sbtool.core.errors import RefusedError, UsageError
from sbtool.core.files.source import Source
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.saves.character_files import METADATA, PLAYER, SHIP, Character, read_editable
from sbtool.games.starbound.saves.characters import load_character, paths_of
from sbtool.saves.folder.change import Changed, require_changeable
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.replacing import replace_files
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.folder.view import Item
from sbtool.saves.store.store import Store

_UPGRADES = "shipUpgrades"


def swap_ships(store: Store, folder: SaveFolder, wanted: tuple[str, str]) -> tuple[list[Item], Changed]:
    """Exchange two ship files. A ship names no owner, but its upgrades are kept with the character."""
    require_changeable(store, folder)
    contents = Contents.of(folder)
    items = [contents.find("character", name) for name in wanted]
    if items[0] == items[1]:
        raise UsageError(f"{items[0]} is named twice")
    first, second = (_captain(contents, item) for item in items)
    if _species(first) != _species(second):
        store.feedback.warn("their species differ, and the game builds a ship's next upgrade for its owner's")
    files: dict[str, Source] = {}
    for item, own, other in ((items[0], first, second), (items[1], second, first)):
        paths = paths_of(contents, item)
        files |= {paths[extension]: source for extension, source in _with_ship_of(own, other).items()}
    note = f"before swapping the ships of {first.name} and {second.name}"
    return items, replace_files(store, contents, files, "swap-ships", note)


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
    edited = Source.from_bytes(sbvj.encode(record), own.files[holder].name)
    sbvj.read(edited)
    return {SHIP: other.files[SHIP], holder: edited}


def _upgrades_holder(character: Character) -> str | None:
    """The file with the ship's upgrades: the player, or in 2015 a file beside it. Earlier there were none."""
    for extension in (PLAYER, METADATA):
        source = character.files.get(extension)
        if source is None or source.head(len(sbvj.MAGIC)) != sbvj.MAGIC:
            continue
        if dig(sbvj.read(source).content, _UPGRADES):
            return extension
    return None
