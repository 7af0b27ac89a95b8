"""A beta pak seen as the database that it is."""

import functools

from sbtool.core.values import Value
from sbtool.games.starbound.documents.database import DatabaseDocument
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.pak.reader import TreePak, asset_key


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
