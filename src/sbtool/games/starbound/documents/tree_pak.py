"""A beta pak seen as the database that it is."""

import functools
import hashlib
from collections.abc import Iterator

from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.documents.findings import Finding
from sbtool.games.starbound.documents.database import DatabaseDocument
from sbtool.games.starbound.documents.database_check import finding_of
from sbtool.games.starbound.formats.btree.check import ContainerProblem, check_container
from sbtool.games.starbound.formats.btree.header import MAGICS
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.pak.reader import TreePak, asset_key, is_tree_pak


class TreePakDatabase(DatabaseDocument):
    @functools.cached_property
    def _pak(self) -> TreePak:
        return TreePak(self.tree)

    @functools.cached_property
    def _paths(self) -> dict[bytes, str]:
        return {asset_key(path): path for path in ("_index", "_name", "_digest", *self._pak.digests)}

    def explain(self, pair: Pair) -> str | None:
        return self._paths.get(pair.key)

    def inflate(self, pair: Pair) -> bytes:
        return pair.value

    def decode(self, pair: Pair) -> Value:
        if pair.key != asset_key("_index"):
            raise self.unknown_value(pair)
        return [{"path": path, "sha256": digest.hex() or None} for path, digest in self._pak.digests.items()]


def check_tree_pak(source: Source) -> Iterator[Finding]:
    """If `source` is a beta pak, check the database that it is, and its files against their hashes."""
    if not source.head(8).startswith(MAGICS) or not is_tree_pak((tree := BTree(source)).header):
        return
    digests = set()
    for item in check_container(tree):
        if isinstance(item, ContainerProblem):
            yield finding_of(item, source.name)
        else:
            digests.add(hashlib.sha256(item.value).digest())
    for path, digest in TreePak(tree).digests.items():
        if digest and digest not in digests:
            yield Finding("fault", path, "its content does not match the hash in the index")
