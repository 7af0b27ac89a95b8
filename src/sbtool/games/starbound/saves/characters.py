"""Loading the characters of a Starbound folder, and adding a clone or one from elsewhere."""

from __future__ import annotations

from sbtool.core.errors import FormatError, RefusedError, UsageError
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.text import has_surrogates
from sbtool.core.values import Value
from sbtool.games.starbound.formats.game_text import strip_markup, to_game_json
from sbtool.games.starbound.saves.character_files import FOLDER_OF, PLAYER, SHIP, Character, copy_as
from sbtool.games.starbound.saves.layout import universe_of
from sbtool.games.starbound.saves.versions import version_warnings
from sbtool.saves.entries import ROOT, on_disk, stem_of
from sbtool.saves.folder.contents import Contents
from sbtool.saves.folder.view import Item
from sbtool.saves.transaction import Transaction


def load_character(contents: Contents, item: Item) -> Character:
    """Read a character into memory, since the game may write meanwhile and Windows locks open files."""
    files = {}
    for extension, path in paths_of(contents, item).items():
        with contents.open(path) as source:
            files[extension] = Source.from_bytes(source.read_all(), source.name)
    return Character.read(files)


def clone(transaction: Transaction, contents: Contents, wanted: str, name: str) -> Character:
    return _add_copy(
        transaction, contents, load_character(contents, contents.find("character", wanted)), name
    )


def import_character(
    transaction: Transaction, contents: Contents, character: Character, name: str | None, force: bool
) -> Character:
    """Add a character from elsewhere as it is, or with `name` as a copy."""
    for warning in version_warnings(character, contents):
        transaction.store.feedback.warn(warning)
    if name is None:
        return _add(transaction, contents, character, force)
    return _add_copy(transaction, contents, character, name)


def _add_copy(transaction: Transaction, contents: Contents, original: Character, name: str) -> Character:
    is_blank = not (strip_markup(name) or "").strip()
    if is_blank or has_surrogates(name) or any(char < " " for char in name):
        raise UsageError(f"{name!r} cannot be the name of a character")
    return _add(
        transaction, contents, copy_as(original, name, transaction.store.feedback), after=original.uuid
    )


def _add(
    transaction: Transaction, contents: Contents, character: Character, force: bool = False, after: str = ""
) -> Character:
    """Put a character into the folder and its menu. One with the same uuid is replaced only with `force`."""
    if universe_of(contents) == ROOT:
        problem = f"{contents.folder.path}: is a universe folder, which holds no characters"
        raise RefusedError(problem, "name the storage folder with --dir")
    uuid = character.uuid.lower()
    paths = {extension: _usual_path(contents, uuid, extension) for extension in character.files}
    others = contents.items("character")
    twin = next((item for item in others if item.id.lower() == uuid), None)
    if not force and (twin or any(paths[each] in contents.entries for each in paths.keys() & {PLAYER, SHIP})):
        hint = "add --force to replace it, or --name to add this one as a copy"
        raise RefusedError(f"{contents.folder.path}: already has the character {twin or uuid}", hint)
    if twin:
        paths |= paths_of(contents, twin)
    elif any(item.name == character.name for item in others):
        transaction.store.feedback.warn(
            f"another character is called {character.name} too; tell them apart by uuid"
        )
    for extension, source in character.files.items():
        transaction.put(on_disk(contents.folder.path, paths[extension]), source.read_all())
    _add_to_menu(transaction, contents, uuid, after)
    return character


def _usual_path(contents: Contents, stem: str, extension: str) -> str:
    return f"{contents.real(FOLDER_OF[extension])}/{stem}.{extension}"


def paths_of(contents: Contents, item: Item) -> dict[str, str]:
    """The character's files that exist, by extension. They are named like its player, or by its uuid."""
    paths = {}
    for stem in (item.id, stem_of(item.path)):
        for extension in FOLDER_OF:
            if contents.has_file(path := _usual_path(contents, stem, extension)):
                paths[extension] = path
    return paths | {PLAYER: item.path}


def _add_to_menu(transaction: Transaction, contents: Contents, uuid: str, after: str) -> None:
    """Put `uuid` into the order in player/metadata. The game lists a character without that too."""
    path = f"{contents.real('player')}/metadata"
    settings: Value = {}
    try:
        if contents.has_file(path):
            with contents.open(path) as source:
                settings = read_json(source)
        if not isinstance(settings, dict) or not isinstance(order := settings.setdefault("order", []), list):
            raise FormatError(on_disk(contents.folder.path, path), None, "has no list called order")
    except FormatError as error:
        transaction.store.feedback.warn(f"{error}; the order of the menu is left as it is")
        return
    if uuid not in order:
        order.insert(order.index(after) + 1 if after in order else len(order), uuid)
        transaction.put(on_disk(contents.folder.path, path), to_game_json(settings))
