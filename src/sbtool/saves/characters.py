"""Changing the characters of a Starbound folder: cloning one, adding one, and exchanging two ships."""

from __future__ import annotations

import time
from typing import NamedTuple

from sbtool.core import json_read
from sbtool.core.errors import FormatError, RefusedError, UsageError
from sbtool.core.source import Source
from sbtool.core.text import has_surrogates
from sbtool.core.values import Value, dig
from sbtool.formats.starbound import sbvj
from sbtool.formats.starbound.game_text import strip_markup, to_game_json
from sbtool.saves.change import Changed, change_folder, require_changeable
from sbtool.saves.character_files import FOLDER_OF, METADATA, PLAYER, SHIP, Character, copy_as, read_editable
from sbtool.saves.contents import Contents, Item
from sbtool.saves.entries import ROOT, Entries, Entry, in_order, on_disk, parent_of, parents_of
from sbtool.saves.folders import SaveFolder
from sbtool.saves.objects import NewObjects
from sbtool.saves.plan import Goal
from sbtool.saves.store import Store

_UPGRADES = "shipUpgrades"
_PLAIN_FILE_BITS = 0o666


class Added(NamedTuple):
    uuid: str
    name: str
    changed: Changed


def load_character(contents: Contents, item: Item) -> Character:
    """Into memory: the game may write to the files meanwhile, and Windows cannot replace open ones."""
    files = {}
    for extension, path in _paths_of(contents, item).items():
        with contents.open(path) as source:
            files[extension] = Source.from_bytes(source.read_all(), source.name)
    return Character.read(files)


def clone(store: Store, folder: SaveFolder, wanted: str, name: str) -> Added:
    require_changeable(store, folder)
    contents = Contents.of(folder)
    original = load_character(contents, contents.find("character", wanted))
    return _add_copy(store, contents, original, name, "clone")


def import_character(
    store: Store, folder: SaveFolder, character: Character, name: str | None = None, force: bool = False
) -> Added:
    """Add a character from elsewhere as it is, or with `name` as a copy."""
    require_changeable(store, folder)
    if name is None:
        return _add(store, Contents.of(folder), character, "import", force)
    return _add_copy(store, Contents.of(folder), character, name, "import")


def _add_copy(store: Store, contents: Contents, original: Character, name: str, action: str) -> Added:
    is_blank = not (strip_markup(name) or "").strip()
    if is_blank or has_surrogates(name) or any(char < " " for char in name):
        raise UsageError(f"{name!r} cannot be the name of a character")
    return _add(store, contents, copy_as(original, name, store.feedback), action, after=original.uuid)


def _add(
    store: Store, contents: Contents, character: Character, action: str, force: bool = False, after: str = ""
) -> Added:
    """Put a character into the folder and its menu. One with the same uuid is replaced only with `force`."""
    uuid = character.uuid.lower()
    paths = {extension: _usual_path(contents, uuid, extension) for extension in character.files}
    others = contents.items("character")
    twin = next((item for item in others if item.id.lower() == uuid), None)
    if not force and (twin or any(paths[each] in contents.entries for each in paths.keys() & {PLAYER, SHIP})):
        hint = "add --force to replace it, or --name to add this one as a copy"
        raise RefusedError(f"{contents.folder.path}: already has the character {twin or uuid}", hint)
    if twin:
        paths |= _paths_of(contents, twin)
    elif any(item.name == character.name for item in others):
        store.feedback.warn(f"another character is called {character.name} too; tell them apart by uuid")
    files = {paths[extension]: source for extension, source in character.files.items()}
    files |= _menu_with(store, contents, uuid, after)
    return Added(
        uuid, character.name, _write(store, contents, files, action, f"before adding {character.name}")
    )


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
        paths = _paths_of(contents, item)
        files |= {paths[extension]: source for extension, source in _with_ship_of(own, other).items()}
    note = f"before swapping the ships of {first.name} and {second.name}"
    return items, _write(store, contents, files, "swap-ships", note)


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
        if (
            source
            and source.head(len(sbvj.MAGIC)) == sbvj.MAGIC
            and dig(sbvj.read(source).content, _UPGRADES)
        ):
            return extension
    return None


def _usual_path(contents: Contents, stem: str, extension: str) -> str:
    return f"{contents.real(FOLDER_OF[extension])}/{stem}.{extension}"


def _paths_of(contents: Contents, item: Item) -> dict[str, str]:
    """The character's files that exist, by extension. They are named like its player, or by its uuid."""
    stems = (item.id, item.path.rpartition("/")[2].rpartition(".")[0])
    candidates = (
        (extension, _usual_path(contents, stem, extension)) for stem in stems for extension in FOLDER_OF
    )
    return {extension: path for extension, path in candidates if contents.has_file(path)} | {
        PLAYER: item.path
    }


def _menu_with(store: Store, contents: Contents, uuid: str, after: str) -> dict[str, Source]:
    """player/metadata with `uuid` in the order of the menu. The game lists a character without that too."""
    path = f"{contents.real('player')}/metadata"
    settings: Value = {}
    try:
        if contents.has_file(path):
            with contents.open(path) as source:
                settings = json_read.load(source)
        if not isinstance(settings, dict) or not isinstance(order := settings.setdefault("order", []), list):
            raise FormatError(on_disk(contents.folder.path, path), None, "has no list called order")
    except FormatError as error:
        store.feedback.warn(f"{error}; the order of the menu is left as it is")
        return {}
    if uuid in order:
        return {}
    order.insert(order.index(after) + 1 if after in order else len(order), uuid)
    return {path: Source.from_bytes(to_game_json(settings), path)}


def _write(store: Store, contents: Contents, files: dict[str, Source], action: str, note: str) -> Changed:
    """Change these files together: they go into the store, and come out of it as in a restore."""
    entries: Entries = {}
    with NewObjects(store.objects, store.dry_run) as new:
        for path, source in files.items():
            digest, copy = new.copy(source.chunks())
            entries[path] = _entry_for(contents, path)._replace(size=digest.size, sha256=digest.sha256)
            new.keep(entries[path], copy)
            entries |= {parent: _folder_entry(contents, parent) for parent in parents_of(path)}
        new.commit()
    return change_folder(store, contents.folder, Goal(action, in_order(entries), frozenset(files)), note)


def _entry_for(contents: Contents, path: str) -> Entry:
    """A replaced file keeps its owner and permissions, and a new one takes them from its folder."""
    folder = _folder_entry(contents, parent_of(path))
    new = folder._replace(path=path, type="file", mode=folder.mode & _PLAIN_FILE_BITS, link="")
    return (contents.entries[path] if contents.has_file(path) else new)._replace(
        mtime_ns=time.time_ns(), stamp=""
    )


def _folder_entry(contents: Contents, path: str) -> Entry:
    entry = contents.entries.get(path) or contents.entries[ROOT]._replace(path=path)
    if entry.type != "folder":
        raise RefusedError(
            f"{on_disk(contents.folder.path, path)}: is no folder, or a link that leads to none"
        )
    return entry
