"""Opening a Starbound file that must be of one kind."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from sbtool.core.files.source import PathName, Source
from sbtool.documents.detect import identify, open_as, wrong_kind
from sbtool.games.starbound.documents.database import DatabaseDocument
from sbtool.games.starbound.documents.recognising import database_document
from sbtool.games.starbound.formats.btree.header import MAGICS
from sbtool.games.starbound.formats.btree.reader import BTree

if TYPE_CHECKING:
    from sbtool.games.starbound.documents.pak import PakDocument
    from sbtool.games.starbound.documents.universe import UniverseDocument
    from sbtool.games.starbound.documents.world import WorldDocument

UNIVERSE_FILES = ("universe.chunks", "universe/universe.chunks", "storage/universe/universe.chunks")


def open_world(path: PathName) -> AbstractContextManager[WorldDocument]:
    from sbtool.games.starbound.documents.world import WorldDocument

    return open_as(path, WorldDocument, "a Starbound world")


def open_pak(path: PathName) -> AbstractContextManager[PakDocument]:
    from sbtool.games.starbound.documents.pak import PakDocument

    return open_as(path, PakDocument, "a Starbound pak")


def open_universe(path: PathName) -> AbstractContextManager[UniverseDocument]:
    """Open universe.chunks, or find it in the universe, storage or game folder."""
    from sbtool.games.starbound.documents.universe import UniverseDocument

    inside = (os.path.join(path, name) for name in UNIVERSE_FILES)
    return open_as(next(filter(os.path.isfile, inside), path), UniverseDocument, "a universe.chunks file")


@contextmanager
def open_database(path: PathName, other_root: bool = False) -> Iterator[DatabaseDocument]:
    with Source.open(path) as source:
        if not source.head(8).startswith(MAGICS):
            raise wrong_kind(identify(source), "a Starbound database")
        tree = BTree(source)
        yield database_document(tree.previous() if other_root else tree)
