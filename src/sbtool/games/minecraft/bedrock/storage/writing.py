"""Changing a world by adding one log of one batch. Cut short or damaged, that leaves the old world."""

from __future__ import annotations

import contextlib
import itertools
import os
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import IO

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files import locks
from sbtool.core.files.safe_write import Companion, Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.games.minecraft.bedrock.storage.copies import members_of, write_world
from sbtool.games.minecraft.bedrock.storage.derived_changes import derive
from sbtool.games.minecraft.bedrock.storage.folders import LEVEL
from sbtool.games.minecraft.bedrock.storage.world import REPAIR_HINT, World, stamps_in
from sbtool.games.minecraft.documents.file import NbtDocument
from sbtool.games.minecraft.formats.leveldb.coding import Changes
from sbtool.games.minecraft.formats.leveldb.database import NewLog
from sbtool.games.minecraft.formats.leveldb.files import CURRENT
from sbtool.games.minecraft.formats.leveldb.logs import parse_batch
from sbtool.games.minecraft.formats.leveldb.records import RecordReader
from sbtool.games.minecraft.formats.leveldb.table_scan import forgotten_tables


def is_in_place(world: World, destination: Destination) -> bool:
    """Whether the world's own folder is to change."""
    path = destination.path
    is_folder = world.source is None and destination.stream is None and path.is_dir()
    return is_folder and destination.force and path.samefile(world.path)


def undo_advice(world: World, destination: Destination) -> str | None:
    if destination.dry_run or not is_in_place(world, destination):
        return None
    log = _log_path(world, world.database.next_log_name)
    return f"to undo this, delete {log} before the game next opens the world; after that only a backup helps"


def with_derived(world: World, changes: Mapping[bytes, bytes | None]) -> Changes:
    """The changes, and those that keep the lists of entities and the checksums true."""
    return {**changes, **derive(world.database, dict(changes))} if changes else {}


def log_for(world: World, changes: Changes) -> NewLog:
    """A log of the changes. Refuses a world that the game has open, or would not open as it is read here."""
    if world.source is None:
        locks.require_unlocked(world.path)
    database = world.database
    files = database.files
    world.require_tables()
    for name in forgotten_tables(files, database.manifest, database.logs.first_sequence):
        problem = f"does not know the table {name}, so nothing is written"
        raise FormatError(files.where(database.manifest.name), None, problem, REPAIR_HINT)
    log = database.new_log(changes)
    _require_holds(Source.from_bytes(log.data, log.name), changes)
    return log


def new_files(world: World, changes: Changes, level: bytes | None = None) -> dict[str, bytes]:
    """The new log and level.dat of a world's folder, by their paths in it. Call it inside a transaction."""
    require_unchanged(world)
    files = {}
    if level is not None:
        with Source.open(world.path / LEVEL) as present:
            if NbtDocument.read(present).payload() != world.level.payload():
                raise RefusedError(
                    f"{present.name}: the file changed meanwhile", "quit the game and try again"
                )
        files[LEVEL] = level
    if changes:
        log = log_for(world, changes)
        files[world.database_prefix + log.name] = log.data
    return files


def write_changes(
    world: World, changes: Changes, destination: Destination, level: bytes | None = None
) -> Written:
    """`level` is a new level.dat."""
    log = log_for(world, changes) if changes else None
    if not is_in_place(world, destination):
        new = {LEVEL: level} if level else {}
        if log:
            new[world.database_prefix + log.name] = log.data
        if world.source is None:
            locks.require_unlocked(world.path)
        kept = members_of(world.folder, lambda path: path not in new)
        added = ((path, [data]) for path, data in new.items())
        return write_world(world, destination, itertools.chain(kept, added))
    if level is not None:
        return _write_level(world, level, log, destination.dry_run)
    return _write_log(world, log, destination.dry_run) if log else Written(world.path, 0)


def require_unchanged(world: World) -> None:
    """The sequence and the number of a new log are right only for the database as it was read."""
    locks.require_unlocked(world.path)
    if stamps_in(_log_path(world, "")) != world.stamps:
        raise RefusedError(f"{world.name}: the world changed meanwhile", "quit the game and try again")


def _write_log(world: World, log: NewLog, dry_run: bool) -> Written:
    def fill(file: IO[bytes]) -> None:
        file.write(log.data)
        _copy_access(_log_path(world, CURRENT), file.name)

    def verify(written: Source) -> None:
        if written.read_all() != log.data:
            raise FormatError(written.name, None, "it differs from what was written")
        require_unchanged(world)

    require_unchanged(world)
    return write_file(Destination(_log_path(world, log.name), dry_run=dry_run), fill, verify)


def _write_level(world: World, level: bytes, log: NewLog | None, dry_run: bool) -> Written:
    def companions() -> list[Companion]:
        if log is None:
            return []
        require_unchanged(world)
        return [Companion(_log_path(world, log.name), log.data)]

    with Source.open(world.path / LEVEL) as original:
        if NbtDocument.read(original).payload() != world.level.payload():
            raise RefusedError(f"{original.name}: the file changed meanwhile", "quit the game and try again")
        return write_file(Destination.in_place(original, dry_run), level, None, companions)


def _log_path(world: World, name: str) -> Path:
    return world.path / world.database_prefix / name


def _require_holds(log: Source, changes: Changes) -> None:
    def refuse(error: FormatError) -> None:
        raise RefusedError(f"not written, since the result does not read back: {error}")

    found = [
        (key, record.data[start : start + size] if rank & 1 else None)
        for record in RecordReader(log, refuse)
        for key, rank, start, size in parse_batch(record, log.name)
    ]
    if found != list(changes.items()):
        refuse(FormatError(log.name, None, "it does not hold the changes"))


def _copy_access(model: Path, path: str) -> None:
    """An admin's edit must leave a log that the server's account can read."""
    if sys.platform != "win32":
        with contextlib.suppress(PermissionError):
            os.chown(path, model.stat().st_uid, model.stat().st_gid)
        with contextlib.suppress(PermissionError):
            shutil.copymode(model, path)
