"""All that one save file needs of the mods."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.values import Value, dig
from sbtool.documents.base import Document
from sbtool.documents.detect import open_document
from sbtool.documents.walk import Target, find_targets
from sbtool.games.starbound.documents.record import LegacyDocument, RecordDocument
from sbtool.games.starbound.documents.universe import UniverseDocument
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.btree.header import MODERN
from sbtool.games.starbound.formats.player import FIRST_RELEASED_VERSION, PLAYER_ID
from sbtool.games.starbound.mods.usage.inventory_sizes import Misfit, misfits, shape_references
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.metadata import instance_references
from sbtool.games.starbound.mods.usage.player import player_references
from sbtool.games.starbound.mods.usage.references import Reference, references_by
from sbtool.games.starbound.mods.usage.universe import SYSTEM_USES, map_references, world_file
from sbtool.games.starbound.mods.usage.world import grave_references, world_references

SAVE_KINDS = (RecordDocument, LegacyDocument, WorldDocument, UniverseDocument)
CONTEXT_ID = "ClientContext"

# Spare copies, such as .bak1 and .fail, are never loaded.
_LOADED = re.compile(r".*\.(?:player|world|shipworld|tempworld|system|clientcontext|chunks)", re.IGNORECASE)


class Needs(NamedTuple):
    #: One for each name and consequence, at its first place and with the number of all.
    references: list[Reference]
    misfits: list[Misfit]
    #: Parts that could not be read.
    damage: list[FormatError]


def is_loaded(target: Target) -> bool:
    return target.named or _LOADED.fullmatch(target.path) is not None


def save_targets(paths: Iterable[str]) -> list[Target]:
    return list(filter(is_loaded, find_targets(paths)))


def is_beta(document: Document) -> bool:
    """Whether a save is a beta's. Today's game opens no such database, and renames much in a character."""
    if isinstance(document, RecordDocument):
        return document.record.id == PLAYER_ID and (document.record.version or 0) < FIRST_RELEASED_VERSION
    return isinstance(document, SAVE_KINDS) and document.format != MODERN


def content_of(document: Document, record_id: str) -> Value:
    """The content of a record with this id; None for any other file."""
    if isinstance(document, RecordDocument) and document.record.id == record_id:
        return document.record.content
    return None


def needs_of(document: Document, known: KnownNames) -> Needs:
    damage: list[FormatError] = []
    firsts: dict[object, Reference] = {}
    counts: Counter[object] = Counter()
    for reference in _references(document, known, damage):
        key = reference.kind, reference.key, reference.consequence
        firsts.setdefault(key, reference)
        counts[key] += reference.times
    references = [first._replace(times=counts[key]) for key, first in firsts.items()]
    return Needs(references, list(misfits(content_of(document, PLAYER_ID), known)), damage)


def kicking_world(document: Document, known: KnownNames) -> Path | None:
    """For a client context: the world on which its character wakes, if that throws visitors out."""
    world_id = dig(content_of(document, CONTEXT_ID), "reviveWarp", "world")
    path = world_file(Path(document.name).parent, world_id) if world_id else None
    if path is None:
        return None
    try:
        with open_document(path) as world:
            found = grave_references(world.world, known) if isinstance(world, WorldDocument) else ()
            return path if any(one.consequence.word == "kick" for one in found) else None
    except (SbtoolError, OSError):
        # Its own check says so.
        return None


def _references(document: Document, known: KnownNames, damage: list[FormatError]) -> Iterator[Reference]:
    is_open = known.engine.is_open
    if isinstance(document, WorldDocument):
        yield from instance_references(os.path.basename(document.name))
        yield from world_references(document.world, known, damage)
    elif isinstance(document, UniverseDocument):
        yield from map_references(document.tree, damage)
    elif (player := content_of(document, PLAYER_ID)) is not None:
        yield from player_references(player, known)
        yield from shape_references(player, known)
    else:
        yield from references_by(SYSTEM_USES, content_of(document, "System"), is_open)
