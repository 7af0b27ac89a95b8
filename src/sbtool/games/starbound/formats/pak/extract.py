"""Unpacking a pak into a folder. What cannot be unpacked is reported, and does not stop the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.errors import FormatError, NotFoundError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.game_text import to_game_json
from sbtool.games.starbound.formats.pak.globs import matcher
from sbtool.games.starbound.formats.pak.reader import Pak, PakEntry

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination

METADATA_FILE = "/_metadata"


class Extracted(NamedTuple):
    files: int
    size: int
    warnings: list[str]
    #: One for each file that was left out.
    errors: list[SbtoolError]


def select(pak: Pak, patterns: Sequence[str]) -> list[PakEntry]:
    """The entries that match any of `patterns`, or all of them."""
    matches = matcher(patterns)
    return [entry for entry in pak.entries if not patterns or matches(entry.path)]


def extract(
    pak: Pak,
    destination: Destination,
    patterns: Sequence[str] = (),
    on_bytes: Callable[[int], object] = lambda size: None,
) -> Extracted:
    from sbtool.core.files.safe_folder import FolderWriter, UnstorableNameError

    entries = select(pak, patterns)
    with_metadata = bool(pak.metadata) and (not patterns or matcher(patterns)(METADATA_FILE))
    paths = [*(entry.path for entry in entries), *([METADATA_FILE] if with_metadata else [])]
    errors: list[SbtoolError] = [
        NotFoundError(f"{pak.source.name}: no file matches {pattern}")
        for pattern in patterns
        if not any(map(matcher([pattern]), paths))
    ]
    if errors and not paths:
        raise errors[0]

    def add(entry: PakEntry, chunks_of: Callable[[PakEntry], Iterable[bytes]]) -> None:
        try:
            on_bytes(folder.add(entry.path.removeprefix("/"), chunks_of(entry)))
        except UnstorableNameError as error:
            problem = f"{entry.path} is left out: {error}"
            errors.append(FormatError(pak.source.name, None, problem, error.hint))
        except FormatError as error:
            errors.append(error)

    with FolderWriter(destination) as folder:
        # Reading in stored order spares a hard disk its seeks.
        for entry in sorted(entries, key=lambda entry: entry.offset or 0):
            add(entry, pak.chunks)
        if with_metadata and not _holds_its_metadata(pak, entries):
            add(PakEntry(METADATA_FILE, None), lambda _: [to_game_json(pak.metadata)])
    return Extracted(folder.files, folder.size, folder.warnings, errors)


def _holds_its_metadata(pak: Pak, entries: list[PakEntry]) -> bool:
    """Whether the pak has `_metadata` as a file too, saying the same as its index."""
    from sbtool.core.json.read import read_json

    entry = next((entry for entry in entries if entry.path == METADATA_FILE), None)
    try:
        return entry is not None and read_json(Source.from_bytes(pak.read(entry), "")) == pak.metadata
    except FormatError:
        return False
