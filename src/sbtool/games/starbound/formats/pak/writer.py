"""Writing SBAsset6 paks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import IO

import xxhash

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.games.starbound.formats import sbon
from sbtool.games.starbound.formats.pak.reader import HEADER_SIZE, INDEX_MARK, MAGIC, PackedPak, PakEntry


def write_pak(
    destination: Destination,
    metadata: dict[str, Value],
    files: Iterable[tuple[str, Iterable[bytes]]],
    index_order: Sequence[str] = (),
) -> Written:
    """Write `files`, each a path and the pieces of its content, in the order given.

    The index has that order too, unless `index_order` gives another.
    """
    index = bytearray(INDEX_MARK)
    sbon.write_untagged_map(index, metadata)
    entries: list[PakEntry] = []
    written = xxhash.xxh3_128()

    def fill(file: IO[bytes]) -> None:
        end = file.write(bytes(HEADER_SIZE))
        for path, chunks in files:
            start = end
            for chunk in chunks:
                written.update(chunk)
                end += file.write(chunk)
            entries.append(PakEntry(path, end - start, start))
        places = {path: place for place, path in enumerate(index_order)}
        entries.sort(key=lambda entry: places.get(entry.path, 0))
        file.write(index + _encode_entries(entries))
        file.seek(0)
        file.write(MAGIC + end.to_bytes(8))

    def verify(source: Source) -> None:
        found = xxhash.xxh3_128()
        for chunk in source.chunks(HEADER_SIZE, sum(entry.size or 0 for entry in entries)):
            found.update(chunk)
        if PackedPak(source).entries != entries or found.digest() != written.digest():
            raise FormatError(source.name, None, "the pak does not hold the files that were written")

    return write_file(destination, fill, verify)


def _encode_entries(entries: list[PakEntry]) -> bytearray:
    out = bytearray(sbon.encode_vlq(len(entries)))
    for path, size, offset in entries:
        sbon.write_string(out, path)
        out += (offset or 0).to_bytes(8) + (size or 0).to_bytes(8)
    return out
