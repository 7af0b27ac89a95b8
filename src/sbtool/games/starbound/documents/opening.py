"""Choosing the document for a Starbound file, and opening a file that must be of one kind."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from sbtool.core.files.source import PathName, Source
from sbtool.documents.base import Document
from sbtool.documents.detect import identify, open_as, wrong_kind
from sbtool.games.starbound.documents.database import DatabaseDocument
from sbtool.games.starbound.documents.pak import PakDocument
from sbtool.games.starbound.documents.record import LegacyDocument, RecordDocument
from sbtool.games.starbound.documents.tree_pak import TreePakDatabase
from sbtool.games.starbound.documents.universe import UniverseDocument
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats import legacy, sbvj
from sbtool.games.starbound.formats.btree.header import MAGICS
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.celestial import is_celestial
from sbtool.games.starbound.formats.pak.reader import FAMILY_MAGIC, PackedPak, TreePak, is_tree_pak
from sbtool.games.starbound.formats.world.reader import World, is_world

_UNIVERSE_FILES = ("universe.chunks", "universe/universe.chunks", "storage/universe/universe.chunks")


def document_for(source: Source) -> Document | None:
    head = source.head(8)
    if head.startswith(sbvj.MAGIC):
        return RecordDocument(source)
    if head.startswith(legacy.MAGICS):
        return LegacyDocument(source)
    if head.startswith(FAMILY_MAGIC):
        return PakDocument(PackedPak(source))
    if not head.startswith(MAGICS):
        return None
    tree = BTree(source)
    return PakDocument(TreePak(tree)) if is_tree_pak(tree.header) else database_document(tree)


def database_document(tree: BTree) -> DatabaseDocument:
    """The view of `tree` that knows the most about its keys and values."""
    if is_world(tree.header):
        return WorldDocument(World(tree))
    if is_tree_pak(tree.header):
        return TreePakDatabase(tree)
    return UniverseDocument(tree) if is_celestial(tree.header) else DatabaseDocument(tree)


def open_world(path: PathName) -> AbstractContextManager[WorldDocument]:
    return open_as(path, WorldDocument, "a Starbound world")


def open_pak(path: PathName) -> AbstractContextManager[PakDocument]:
    return open_as(path, PakDocument, "a Starbound pak")


def open_universe(path: PathName) -> AbstractContextManager[UniverseDocument]:
    """Open universe.chunks, or find it in the universe, storage or game folder."""
    inside = (os.path.join(path, name) for name in _UNIVERSE_FILES)
    return open_as(next(filter(os.path.isfile, inside), path), UniverseDocument, "a universe.chunks file")


@contextmanager
def open_database(path: PathName, other_root: bool = False) -> Iterator[DatabaseDocument]:
    with Source.open(path) as source:
        if not source.head(8).startswith(MAGICS):
            raise wrong_kind(identify(source), "a Starbound database")
        tree = BTree(source)
        yield database_document(tree.previous() if other_root else tree)
