"""The files that decode to one tree and encode back to the same bytes."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.binary.cursor import Cursor
from sbtool.core.errors import LimitError
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.games.starmade.formats import header, links, meta, tags, template
from sbtool.games.starmade.formats.layout import Layout, Whole

Tree = dict[str, Value]


class PartKind(NamedTuple):
    name: str
    description: str
    suffixes: tuple[str, ...]
    layout: Layout

    def decode(self, data: bytes, name: str) -> Tree:
        tree: Tree = Whole(self.layout).read(Cursor(data, name), self.name)
        return tree

    def load(self, source: Source) -> Tree:
        if source.size > limits.max_inflate():
            problem = f"is larger than {limits.max_inflate() >> 20} MB, too large for a {self.description}"
            raise LimitError(source.name, 0, problem, "if the file is sound, raise SBTOOL_MAX_INFLATE_MB")
        return self.decode(source.read_all(), source.name)

    def encode(self, tree: Tree) -> bytes:
        """The inverse of `decode`. Raises EncodeError with the path of a value that cannot be stored."""
        return Whole(self.layout).to_bytes(tree)


TAGS = PartKind("tags", "StarMade tag file", (".ent", ".fac", ".cat", ".tag"), tags.TAGS)
HEADER = PartKind("header", "StarMade blueprint header", (".smbph",), header.HEADER)
LOGIC = PartKind("logic", "StarMade blueprint logic file", (".smbpl",), links.LOGIC)
META = PartKind("meta", "StarMade blueprint meta file", (".smbpm",), meta.META)
TEMPLATE = PartKind("template", "StarMade template", (".smtpl",), template.TEMPLATE)

KINDS = {kind.name: kind for kind in (TAGS, META, HEADER, LOGIC, TEMPLATE)}
