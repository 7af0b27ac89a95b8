"""Telling the betas' characters from those of 1.0 and later, since neither game takes the other's."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from sbtool.core.errors import SbtoolError
from sbtool.core.files.source import Source
from sbtool.documents.detect import identify
from sbtool.games.starbound.documents.record import LegacyDocument, RecordDocument
from sbtool.games.starbound.formats.btree.header import MODERN
from sbtool.games.starbound.formats.player import FIRST_RELEASED_VERSION
from sbtool.games.starbound.saves.character_files import PLAYER, SHIP, Character
from sbtool.saves.folder.contents import Contents


def version_warnings(character: Character, contents: Contents) -> Iterator[str]:
    """Yield what the game of a folder would make of a character from the other side of release 1.0."""
    name, is_beta = character.name, _is_from_a_beta(character.files[PLAYER])
    if _is_played_by_a_beta(contents):
        if not is_beta:
            yield f"{name} is from Starbound 1.0 or later, and the beta that this folder is of cannot load it"
        return
    if isinstance(identify(character.files[PLAYER]), LegacyDocument):
        yield f"{name} is from the first betas; Starbound 1.0 and later cannot read it, and will not list it"
    elif is_beta:
        yield f"{name} is from a beta; Starbound 1.0 and later may not list it, or may drop what it carries"
    if SHIP in character.files and _is_from_a_beta(character.files[SHIP]):
        yield f"the ship of {name} is from a beta; Starbound 1.0 and later cannot read it, and will delete it"


def _is_from_a_beta(source: Source) -> bool:
    """Judge a character or a database."""
    if isinstance(document := identify(source), RecordDocument):
        return (document.record.version or 0) < FIRST_RELEASED_VERSION
    return document.format != MODERN


def _is_played_by_a_beta(contents: Contents) -> bool:
    """Whether the folder has saves of a beta, and none of a later game."""
    paths = contents.files_in(contents.real("player"), (".player",))
    paths += contents.files_in(contents.real("universe"), (".world", ".chunks"))
    has_beta = False
    for path in paths:
        with contextlib.suppress(SbtoolError, OSError), contents.open(path) as source:
            if not _is_from_a_beta(source):
                return False
            has_beta = True
    return has_beta
