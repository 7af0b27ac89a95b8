"""A region, read one chunk at a time. A damaged chunk is noted and does not hide the others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.json.write import iter_json
from sbtool.core.tagged.tags import count_tags
from sbtool.core.values import Value, dig
from sbtool.documents.base import Document
from sbtool.documents.findings import Finding
from sbtool.documents.tree import ValueTree
from sbtool.games.minecraft.documents import checks
from sbtool.games.minecraft.documents.summaries import time_if_set
from sbtool.games.minecraft.formats.chunks import StoredChunk, parse_chunk
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.plain_json import to_plain
from sbtool.games.minecraft.formats.region import HEADER_SIZE, Region

#: With more locations than this and not one chunk, a file gets one error in place of one for each.
_FEW_CHUNKS = 8


class Chunk(NamedTuple):
    """A slot, read as far as it can be."""

    slot: int
    stored: StoredChunk | None = None
    payload: bytes = b""
    file: NbtFile | None = None
    error: FormatError | None = None

    @property
    def data_version(self) -> int | None:
        version = dig(self.file.value, "DataVersion") if self.file else None
        return version if isinstance(version, int) else None


class RegionDocument(Document):
    description = "Minecraft region"
    reader = "nbt dump"
    format = "region"
    source: Source

    def __init__(self, region: Region) -> None:
        super().__init__(region.source.name, region.source)
        self.region = region

    def read_chunk(self, slot: int) -> Chunk:
        chunk = Chunk(slot)
        try:
            chunk = chunk._replace(stored=self.region.stored(slot))
            chunk = chunk._replace(payload=self.region.inflate(slot, chunk.stored))
            return chunk._replace(file=parse_chunk(chunk.payload, self.region.where(slot)))
        except FormatError as error:
            return chunk._replace(error=error)

    def iter_chunks(self) -> Iterator[Chunk]:
        """Every chunk in slot order, damaged ones too. Their errors are added to `skipped`."""
        self._require_chunks()
        for slot in self.region.locations:
            chunk = self.read_chunk(slot)
            if chunk.error:
                self.skipped.append(chunk.error)
            yield chunk
        self._warn_of_short_lengths()

    def chunk_at(self, x: int, z: int) -> NbtFile:
        """One chunk as a file of its own. Raises NotFoundError, or FormatError if it is damaged."""
        file = self.region.read(self.region.find(x, z))
        self._warn_of_short_lengths()
        return file

    def place(self, slot: int) -> dict[str, Value]:
        """What every listing and dump says of a slot."""
        x, z = self.region.grid.position(slot)
        return {"x": x, "z": z, "timestamp": self.region.timestamps[slot]}

    def row(self, chunk: Chunk) -> dict[str, Value]:
        location, stored = self.region.locations[chunk.slot], chunk.stored
        return {
            **self.place(chunk.slot),
            "time": time_if_set(self.region.timestamps[chunk.slot]),
            "size": len(stored.data) if stored else None,
            "inflated_size": len(chunk.payload) or None,
            "compression": stored.compression_name if stored else None,
            "data_version": chunk.data_version,
            "external": bool(stored and stored.external),
            "slot": chunk.slot,
            "sector": location.sector,
            "sectors": location.sectors,
            "error": chunk.error.problem if chunk.error else None,
        }

    def summary(self) -> dict[str, Value]:
        tags = damaged = external = 0
        methods: Counter[str] = Counter()
        versions = set()
        for chunk in self.iter_chunks():
            if chunk.stored and chunk.file:
                tags += count_tags(chunk.file.value)
                external += chunk.stored.external
                methods[chunk.stored.compression_name] += 1
                versions.add(chunk.data_version)
            else:
                damaged += 1
        origin = self.region.grid.origin
        return {
            "position": origin and {"x": origin[0], "z": origin[1]},
            "chunks": len(self.region.locations),
            **({"unreadable_chunks": damaged} if damaged else {}),
            **({"external_chunks": external} if external else {}),
            "last_saved": time_if_set(max(self.region.timestamps)),
            "data_versions": sorted(filter(None, versions)),
            "dialect": "java",
            "compression": "mixed" if len(methods) > 1 else next(iter(methods), None),
            "tags": tags,
        }

    def records(self, chunks: Iterable[Chunk]) -> Iterator[dict[str, Value]]:
        """The place and `value` of each sound chunk."""
        return ({**self.place(chunk.slot), "value": chunk.file.value} for chunk in chunks if chunk.file)

    def dump(self) -> Iterator[bytes]:
        self._require_chunks()
        return iter_json({"chunks": map(to_plain, self.records(self.iter_chunks()))})

    def value_tree(self) -> ValueTree:
        from sbtool.games.minecraft.documents.trees import RegionTree

        self._require_chunks()
        return RegionTree(self.region)

    def check(self) -> Iterator[Finding]:
        yield from checks.check_layout(self.region)
        for slot in self.region.locations:
            chunk = self.read_chunk(slot)
            if chunk.error:
                yield checks.chunk_finding(chunk.error, self.name)
            elif chunk.file:
                yield from checks.check_chunk(self.region, slot, chunk.file)

    def read_through(self) -> None:
        for slot in self.region.locations:
            self.region.inflate(slot)

    def _require_chunks(self) -> None:
        slots = self.region.locations
        if len(slots) > _FEW_CHUNKS and not any(map(self.region.leads_to_chunk, slots)):
            problem = f"none of the {len(slots)} locations in the header leads to a chunk"
            raise FormatError(self.name, 0, problem, "the region is cut short or damaged, or is no region")
        if not slots and 0 < self.source.size < HEADER_SIZE:
            self.warnings.append(f"{self.name}: the header is cut short, and lists no chunks")

    def _warn_of_short_lengths(self) -> None:
        for slot in sorted(self.region.short_slots):
            self.warnings.append(f"{self.region.where(slot)}: {checks.SHORT_LENGTH}")
