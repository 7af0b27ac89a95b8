"""Choosing the document for a Starbound file. Only the readers of its kind are imported."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sbtool.core.files.source import Source
from sbtool.documents.base import Document

if TYPE_CHECKING:
    from sbtool.games.starbound.documents.database import DatabaseDocument
    from sbtool.games.starbound.formats.btree.reader import BTree


def document_for(source: Source) -> Document | None:
    head = source.head(8)
    return (not head.startswith(b"BTreeDB5") and _record(source, head)) or _container(source, head)


def database_document(tree: BTree) -> DatabaseDocument:
    """The view of `tree` that knows the most about its keys and values."""
    from sbtool.games.starbound.formats.world.reader import World, is_world

    if is_world(tree.header):
        from sbtool.games.starbound.documents.world import WorldDocument

        return WorldDocument(World(tree))
    from sbtool.games.starbound.documents.database import DatabaseDocument
    from sbtool.games.starbound.documents.tree_pak import TreePakDatabase
    from sbtool.games.starbound.documents.universe import UniverseDocument
    from sbtool.games.starbound.formats.celestial import is_celestial
    from sbtool.games.starbound.formats.pak.reader import is_tree_pak

    if is_tree_pak(tree.header):
        return TreePakDatabase(tree)
    return UniverseDocument(tree) if is_celestial(tree.header) else DatabaseDocument(tree)


def _record(source: Source, head: bytes) -> Document | None:
    from sbtool.games.starbound.documents.record import LegacyDocument, RecordDocument
    from sbtool.games.starbound.formats import legacy, sbvj

    if head.startswith(sbvj.MAGIC):
        return RecordDocument(source)
    return LegacyDocument(source) if head.startswith(legacy.MAGICS) else None


def _container(source: Source, head: bytes) -> Document | None:
    from sbtool.games.starbound.documents.pak import PakDocument
    from sbtool.games.starbound.formats.btree.header import MAGICS
    from sbtool.games.starbound.formats.btree.reader import BTree
    from sbtool.games.starbound.formats.pak.reader import FAMILY_MAGIC, PackedPak, TreePak, is_tree_pak

    if head.startswith(FAMILY_MAGIC):
        return PakDocument(PackedPak(source))
    if not head.startswith(MAGICS):
        return None
    tree = BTree(source)
    return PakDocument(TreePak(tree)) if is_tree_pak(tree.header) else database_document(tree)
