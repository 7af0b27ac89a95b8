"""Keeping the table between runs, so that an install is read once and again only when it changes."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import platformdirs
import xxhash

from sbtool import __version__
from sbtool.core.errors import SbtoolError
from sbtool.core.files.safe_write import Destination, write_file
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.json.write import dumps
from sbtool.games.starbound.formats.assets.locate import sources_at
from sbtool.games.starbound.formats.assets.sources import walk_folder
from sbtool.games.starbound.formats.assets.table import Definition, TileTable, is_relevant, read_table
from sbtool.games.starbound.formats.pak.folder import METADATA_NAMES


def load_table(paths: Sequence[Path]) -> TileTable:
    """The table of installs, folders of mods, paks and mod folders together."""
    sources = list(dict.fromkeys(source for path in paths for source in sources_at(path)))
    stamp = _digest([__version__, *(text for source in sources for text in _stamps(source))])
    name = _digest(str(path.resolve()) for path in paths)
    file = platformdirs.user_cache_path("sbtool", appauthor=False) / f"assets-{name}"
    table = _read_cached(file, stamp)
    if table is None:
        table = read_table(sources, required=paths)
        _keep(file, stamp, table)
    return table


def _stamps(source: Path) -> Iterator[str]:
    files = [source]
    if source.is_dir():
        files = [file for _, file in walk_folder(source, is_relevant)]
        files += [source / name for name in METADATA_NAMES]
    for file in filter(os.path.exists, files):
        status = file.stat()
        yield f"{file.absolute()} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
    yield str(source)


def _digest(texts: Iterable[str]) -> str:
    return xxhash.xxh3_64_hexdigest(dumps(list(texts)))


def _seal(stamp: str, body: bytes) -> bytes:
    """A first line that fits only these sources and this body, so a stale or damaged file is never used."""
    return xxhash.xxh3_128_hexdigest(stamp.encode() + body).encode()


def _read_cached(file: Path, stamp: str) -> TileTable | None:
    try:
        seal, _, body = file.read_bytes().partition(b"\n")
    except OSError:
        return None
    if seal != _seal(stamp, body):
        return None
    rows, problems = read_json(Source.from_bytes(body, str(file)))
    return TileTable([Definition._make([*row[:-1], row[-1] and tuple(row[-1])]) for row in rows], problems)


def _keep(file: Path, stamp: str, table: TileTable) -> None:
    body = dumps([list(map(list, table.definitions)), table.problems])
    # Without a cache the next run is only slower.
    with contextlib.suppress(OSError, SbtoolError):
        file.parent.mkdir(parents=True, exist_ok=True)
        write_file(Destination(file, force=True), _seal(stamp, body) + b"\n" + body)
