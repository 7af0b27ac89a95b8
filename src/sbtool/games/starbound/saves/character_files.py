"""The files of one Starbound character, and the same files for a character with another uuid."""

from __future__ import annotations

import io
import os
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.values import dig
from sbtool.documents.detect import identify, require_kind, wrong_kind
from sbtool.games.starbound.documents.record import LegacyDocument, RecordDocument, RecordFile
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.btree.edit import Changes, compress, rebuild
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.uniques import encode_unique_index
from sbtool.saves.feedback import Feedback

PLAYER, SHIP, CONTEXT, METADATA = "player", "shipworld", "clientcontext", "metadata"
#: The folder of each of a character's files, by its extension. Only the betas have the last.
FOLDER_OF = {PLAYER: "player", SHIP: "player", CONTEXT: "universe", METADATA: "player"}

_UUID = re.compile(r"[0-9a-fA-F]{32}")
_KEYS_WITH_TEXT = (keys.METADATA, keys.ENTITIES, keys.UNIQUE_INDEX, keys.REGION_UNIQUES)


class Character(NamedTuple):
    uuid: str
    name: str
    #: By extension. There is always a player.
    files: dict[str, Source]

    @classmethod
    def read(cls, files: dict[str, Source]) -> Character:
        document = identify(files[PLAYER])
        facts = document.summary() if isinstance(document, RecordFile) else {}
        if facts.get("id", PLAYER_ID) != PLAYER_ID or "species" not in facts:
            raise wrong_kind(document, "a Starbound character")
        # File names are made from it.
        if not _UUID.fullmatch(str(facts["uuid"])):
            raise FormatError(document.name, None, "the character's uuid is not 32 hex digits")
        return cls(facts["uuid"], facts["name"] or "", files)

    def require_sound(self) -> None:
        for extension, source in self.files.items():
            if extension == SHIP:
                ship = open_ship(source)
                for pair in ship.tree.pairs():
                    ship.inflate(pair)
            elif extension == CONTEXT and not isinstance(document := identify(source), RecordFile):
                raise wrong_kind(document, "a Starbound client context")


def read_editable(source: Source) -> Record:
    document = identify(source)
    if isinstance(document, LegacyDocument):
        raise RefusedError(f"{source.name}: is from the first betas, whose files cannot be edited")
    return require_kind(document, RecordDocument, "a Starbound record").record


def open_ship(source: Source) -> World:
    ship = require_kind(identify(source), WorldDocument, "a Starbound ship").world
    _ = ship.metadata
    return ship


def copy_as(original: Character, name: str, feedback: Feedback) -> Character:
    """The character under a new name and a new uuid."""
    uuid = os.urandom(16).hex()
    # Uuids are all of one length, so replacing the bytes changes every string and key and nothing else.
    old, new = original.uuid.encode(), uuid.encode()
    player = read_editable(_replaced(original.files[PLAYER], old, new))
    if not isinstance(dig(player.content, "identity"), dict):
        raise FormatError(original.files[PLAYER].name, None, "the character has no identity")
    player.content["identity"]["name"] = name
    small = original.files.keys() & {CONTEXT, METADATA}
    files = {extension: _replaced(original.files[extension], old, new) for extension in small}
    files[PLAYER] = Source.from_bytes(sbvj.encode(player), original.files[PLAYER].name)
    if SHIP in original.files:
        files[SHIP] = _ship_for(open_ship(original.files[SHIP]), old, new, feedback)
    copy = Character.read(files)
    copy.require_sound()
    return copy


def _replaced(source: Source, old: bytes, new: bytes) -> Source:
    return Source.from_bytes(source.read_all().replace(old, new), source.name)


def _ship_for(ship: World, old: bytes, new: bytes, feedback: Feedback) -> Source:
    source, changes = ship.tree.source, _ship_changes(ship, old, new)
    if not changes:
        return source
    if ship.is_beta:
        feedback.warn(f"{source.name}: a beta ship cannot be edited, so its copy names the old owner")
        return source
    copy = io.BytesIO()
    rebuild(ship.tree, changes, Destination(Path(source.name), stream=copy))
    return Source(copy, source.name)


def _ship_changes(ship: World, old: bytes, new: bytes) -> Changes:
    changes: dict[bytes, bytes | None] = {}
    moved = defaultdict(list)
    for pair in ship.tree.pairs():
        if pair.key[0] not in _KEYS_WITH_TEXT or old not in (value := ship.inflate(pair)):
            continue
        if pair.key[0] != keys.UNIQUE_INDEX:
            changes[pair.key] = compress(value.replace(old, new))
            continue
        # This index is keyed by a hash of the id, so a changed id moves to another key.
        changes[pair.key] = None
        for entry in ship.decode_unique_index(pair):
            unique_id = entry.id.replace(old.decode(), new.decode())
            moved[keys.unique_index_key(unique_id)].append(entry._replace(id=unique_id))
    for key, entries in moved.items():
        stored = None if key in changes else ship.tree.get(key)
        already_there = ship.decode_unique_index(stored) if stored else []
        changes[key] = compress(encode_unique_index(already_there + entries))
    return changes
