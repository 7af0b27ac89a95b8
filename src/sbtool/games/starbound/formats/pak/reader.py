"""Reading paks: SBAsset6, its forerunner SBAsset4, and the B-tree paks of the betas."""

from __future__ import annotations

import functools
import struct
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.btree.header import Header
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.sbon import SbonReader, encode_text

MAGIC = b"SBAsset6"
FAMILY_MAGIC = b"SBAsset"
INDEX_MARK = b"INDEX"
HEADER_SIZE = 16

_SPAN = struct.Struct(">QQ")


class PakEntry(NamedTuple):
    """A file of a pak.

    `path` is as stored, and so untrusted. A B-tree pak has no offsets, and None as a lost file's size.
    """

    path: str
    size: int | None
    offset: int | None = None


class Pak(ABC):
    source: Source
    format: str
    metadata: dict[str, Value]
    #: Every file, in the order of the index.
    entries: list[PakEntry]

    @abstractmethod
    def chunks(self, entry: PakEntry) -> Iterator[bytes]:
        """A file's bytes, piece by piece. Raises at once if they are not all there."""

    def read(self, entry: PakEntry) -> bytes:
        return b"".join(self.chunks(entry))

    def faults(self) -> Iterator[FormatError]:
        """One error for each file whose content is not in the pak."""
        for entry in self.entries:
            try:
                self.chunks(entry)
            except FormatError as error:
                yield error

    def mod_info(self) -> dict[str, Value]:
        """The metadata, filled in from the `.modinfo` file in which a beta mod describes itself."""
        from sbtool.core.json.read import read_json

        entry = next((entry for entry in self.entries if entry.path.lower().endswith(".modinfo")), None)
        if entry is None or self.format == MAGIC.decode():
            return self.metadata
        try:
            described = read_json(Source.from_bytes(self.read(entry), entry.path))
        except FormatError:
            return self.metadata
        layers = (self.metadata, described, dig(described, "metadata"))
        return {key: value for layer in layers if isinstance(layer, dict) for key, value in layer.items()}

    def find(self, path: str) -> PakEntry | None:
        """Look a path up as the game does, ignoring case; an exact match wins."""
        path = "/" + path.removeprefix("/")
        matches = [entry for entry in self.entries if entry.path.lower() == path.lower()]
        return next((entry for entry in matches if entry.path == path), matches[0] if matches else None)


class PackedPak(Pak):
    def __init__(self, source: Source) -> None:
        self.source = source
        header = source.read(0, HEADER_SIZE, "the header")
        self.format = header[:8].decode("ascii", "replace")
        if self.format not in ("SBAsset6", "SBAsset4"):
            raise FormatError(source.name, 0, f"{self.format} is an unknown kind of pak")
        start = int.from_bytes(header[8:])
        if start > source.size:
            problem = f"the index should be at {start:#x}, but the file ends at {source.size:#x}"
            raise FormatError(source.name, 8, problem, "the file is cut short; copy or download it again")
        if source.read(start, len(INDEX_MARK), "the index") != INDEX_MARK:
            raise FormatError(source.name, start, "the index does not start with INDEX")
        reader = SbonReader(source.read(start, source.size - start), source.name, len(INDEX_MARK), base=start)
        if self.format == "SBAsset6":
            self.metadata = reader.untagged_map()
        else:
            reader.take(32, "digest")
            self.metadata = {"name": reader.string()}
        self.entries = [self._read_entry(reader) for _ in range(reader.count("file list"))]

    def chunks(self, entry: PakEntry) -> Iterator[bytes]:
        offset, size = entry.offset or 0, entry.size or 0
        if offset + size > self.source.size:
            problem = f"{entry.path} needs {size} bytes, {max(self.source.size - offset, 0)} left"
            raise FormatError(self.source.name, offset, problem)
        return self.source.chunks(offset, size)

    @staticmethod
    def _read_entry(reader: SbonReader) -> PakEntry:
        path = reader.string()
        offset, size = _SPAN.unpack(reader.take(_SPAN.size, "a file's offset and size"))
        return PakEntry(path, size, offset)


def is_tree_pak(header: Header) -> bool:
    return header.name in ("Assets1", "Assets2") and header.key_size == 32


def asset_key(path: str) -> bytes:
    return _sha256(encode_text(path).lower())


def _sha256(data: bytes) -> bytes:
    # Only the betas' paks need hashlib, which is slow to import.
    import hashlib

    return hashlib.sha256(data).digest()


class TreePak(Pak):
    def __init__(self, tree: BTree) -> None:
        self.tree = tree
        self.source = tree.source
        self.format = tree.header.name
        name = self._special("_name")
        self.metadata = {"name": name.string()} if name and name.remaining() else {}
        index = self._special("_index")
        if index is None:
            raise FormatError(self.source.name, tree.header.header_size, "the pak has no _index key")
        #: Each path with the SHA-256 of its content, which Assets1 does not record.
        self.digests = {
            index.string(): index.sized_bytes("digest") if self.format == "Assets2" else b""
            for _ in range(index.count("file list"))
        }

    @functools.cached_property
    def entries(self) -> list[PakEntry]:  # type: ignore[override]
        contents = ((path, self._content(path)) for path in self.digests)
        return [PakEntry(path, None if content is None else len(content)) for path, content in contents]

    def chunks(self, entry: PakEntry) -> Iterator[bytes]:
        content = self._content(entry.path)
        if content is None:
            raise FormatError(self.source.name, None, f"{entry.path} is listed, but its content is missing")
        return iter([content])

    def _content(self, path: str) -> bytes | None:
        pair = self.tree.get(asset_key(path))
        if pair is None and self.digests[path] in self._keys_by_digest:
            pair = self.tree.get(self._keys_by_digest[self.digests[path]])
        return None if pair is None else pair.value

    @functools.cached_property
    def _keys_by_digest(self) -> dict[bytes, bytes]:
        """Each key by the hash of its content, since early builds hashed some paths wrongly."""
        return {_sha256(pair.value): pair.key for pair in self.tree.pairs()}

    def _special(self, name: str) -> SbonReader | None:
        pair = self.tree.get(asset_key(name))
        return None if pair is None else SbonReader(pair.value, f"{self.source.name}: {name}")
