"""A Starbound character as a zip file, to take to another machine.

No name in an archive ever becomes a path: an import names its files after the uuid inside the player.
"""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from typing import IO

from sbtool.core.errors import FormatError
from sbtool.core.files.folder_view import Folder
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.core.files.zip_file import open_archive
from sbtool.core.json.fields import expect
from sbtool.core.json.write import dumps
from sbtool.core.text_limits import short_text
from sbtool.core.values import dig
from sbtool.core.wording import first_few
from sbtool.documents.detect import identify
from sbtool.games.starbound.documents.record import RecordDocument
from sbtool.games.starbound.saves.character_files import CONTEXT, FOLDER_OF, PLAYER, SHIP, Character
from sbtool.saves.feedback import SILENT, Feedback
from sbtool.saves.store import manifest
from sbtool.saves.store.objects import Digest

_EXPORT = "sbtool-export"
_MANIFEST = "sbtool-export.json"
_READABLE_BY_ALL = 0o100644 << 16

#: The members of an archive by path, each with its folder and its name there.
_Members = dict[str, tuple[Folder, str]]


def write_export(character: Character, destination: Destination) -> Written:
    """Write a zip of the character's own files, and so never of starbound.config and its passwords."""
    character.require_sound()
    files = {
        f"{FOLDER_OF[extension]}/{character.uuid.lower()}.{extension}": source
        for extension, source in character.files.items()
    }
    facts = {
        "format": _EXPORT,
        "version": manifest.VERSION,
        "game": "starbound",
        "uuid": character.uuid,
        "name": character.name,
        "files": {path: Digest.of(source.chunks()).sha256 for path, source in sorted(files.items())},
    }
    members = {_MANIFEST: Source.from_bytes(dumps(facts, indent=True) + b"\n", _MANIFEST), **files}

    def fill(file: IO[bytes]) -> None:
        with zipfile.ZipFile(file, "w") as archive:
            for path, source in members.items():
                member = zipfile.ZipInfo(path)
                member.external_attr = _READABLE_BY_ALL
                archive.writestr(member, source.read_all(), zipfile.ZIP_DEFLATED)

    return write_file(destination, fill, verify=read_export)


def read_export(source: Source, feedback: Feedback = SILENT) -> Character:
    """The character in an export, or in a zip that someone made by hand of one character's files."""
    members = dict(_members(open_archive(source), source.name))
    players = [path for path in members if path.lower().endswith(f".{PLAYER}")]
    if len(players) != 1:
        raise FormatError(
            source.name, None, f"holds {len(players) or 'no'} .player files, and should hold one"
        )
    stem = players[0].rpartition("/")[2][: -len(PLAYER)]
    paths = {
        extension: path
        for path, (_, name) in members.items()
        for extension in FOLDER_OF
        if name.lower() == stem.lower() + extension
    }
    files = {extension: _open(members, path) for extension, path in paths.items()}
    listing = next((path for path, (_, name) in members.items() if name == _MANIFEST), None)
    if listing is not None:
        found = {
            paths[extension].removeprefix(listing[: -len(_MANIFEST)]): file
            for extension, file in files.items()
        }
        _require_as_listed(_open(members, listing), found)
    if extras := sorted(members.keys() - {listing, *paths.values()}):
        feedback.warn(f"{source.name}: {first_few(extras, 1)}: no part of the character, and left out")
    character = Character.read(files)
    character.require_sound()
    _warn_of_surprises(character, source.name, feedback)
    return character


def _members(top: Folder, archive: str) -> Iterator[tuple[str, tuple[Folder, str]]]:
    for folder in (folder for level in top.levels() for folder in level):
        if ".." in folder.folders:
            raise FormatError(archive, None, "has a path that leads outside its folder, which no export has")
        for name in folder.files:
            yield folder.where(name).removeprefix(top.where("")), (folder, name)


def _open(members: _Members, path: str) -> Source:
    folder, name = members[path]
    return folder.open(name)


def _require_as_listed(listing: Source, files: dict[str, Source]) -> None:
    facts = manifest.parse_versioned(short_text(listing).read_all(), listing.name, _EXPORT)
    with manifest.damage_in(listing.name):
        hashes = expect(facts["files"], dict)
    for path in sorted({*hashes, *files}):
        if path not in files or hashes.get(path) != Digest.of(files[path].chunks()).sha256:
            hint = f"export it again; or, if it was edited on purpose, take {_MANIFEST} out of the zip"
            raise FormatError(listing.name, None, f"{path} is not as it was exported", hint)


def _warn_of_surprises(character: Character, archive: str, feedback: Feedback) -> None:
    if SHIP not in character.files:
        feedback.warn(f"{archive}: holds no ship")
    context = identify(character.files[CONTEXT]) if CONTEXT in character.files else None
    if isinstance(context, RecordDocument) and dig(context.record.content, "isAdmin"):
        feedback.warn(f"{archive}: {character.name} comes with admin mode switched on")
