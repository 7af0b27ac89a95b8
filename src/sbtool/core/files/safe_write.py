"""The one way that sbtool writes, atomically: temporary file, fsync, read back, rename.

Whenever the process dies or the disk fills, the target is the old file or the new one, whole.
"""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, NamedTuple

from sbtool.core.errors import RefusedError, describe_error
from sbtool.core.files import locks
from sbtool.core.files.own_names import TEMPORARY_SUFFIX
from sbtool.core.files.renaming import Renaming, rename_together
from sbtool.core.files.source import Source
from sbtool.core.files.staging import Content as Content
from sbtool.core.files.staging import Verifier as Verifier
from sbtool.core.files.staging import finished, sweep_leftovers
from sbtool.core.files.staging import temporary_name as temporary_name
from sbtool.core.files.syncing import sync_folder as sync_folder
from sbtool.core.files.write_lock import write_lock

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


class Destination(NamedTuple):
    """Where a result goes, and what may be done to get it there."""

    path: Path
    #: An existing file may be replaced.
    force: bool = False
    #: Do every check, and change nothing.
    dry_run: bool = False
    #: Copy the finished result here in place of `path`, which then only names it.
    stream: IO[bytes] | None = None
    #: The open input, which must not change meanwhile. If it is the file being replaced, a backup is kept.
    original: Source | None = None

    @classmethod
    def in_place(cls, original: Source, dry_run: bool = False) -> Destination:
        if original.path is None:
            raise RefusedError(f"{original.name}: cannot be changed in place", "name an output with -o")
        return cls(original.path, force=True, dry_run=dry_run, original=original)


class Written(NamedTuple):
    path: Path
    size: int
    backup: Path | None = None
    companions: tuple[Written, ...] = ()
    is_removed: bool = False


class Companion(NamedTuple):
    """A file that is part of another, and changes together with it. What it held is always backed up."""

    path: Path
    #: None removes it.
    data: bytes | None


#: Is asked once the main file is finished and verified.
Companions = Callable[[], Sequence[Companion]]


def write_file(
    destination: Destination, content: Content, verify: Verifier | None = None, companions: Companions = tuple
) -> Written:
    """Write `content` so that no failure leaves a damaged or half-written file."""
    try:
        if destination.stream is not None or destination.dry_run or _is_device(destination.path):
            return _write_aside(destination, content, verify, companions)
        return _write_beside(destination, content, verify, companions)
    except OSError as error:
        if isinstance(error, BrokenPipeError):
            raise
        name = str(error.filename)
        is_named = name.endswith(TEMPORARY_SUFFIX) or name == os.path.realpath(destination.path)
        cause = error.strerror if is_named else describe_error(error)
        raise RefusedError(f"{destination.path}: cannot write: {cause}") from error


def check_destination(destination: Destination) -> None:
    """Raise now what `write_file` would refuse, so that long work is not done in vain."""
    path = destination.path
    if destination.stream is not None or _is_device(path):
        return
    if path.is_dir():
        raise RefusedError(f"{path}: is a folder", "name a file to write")
    if not path.resolve().parent.is_dir():
        raise RefusedError(f"{path}: the folder {path.parent} does not exist")
    if path.exists():
        if not destination.force:
            raise RefusedError(f"{path}: already exists", "add --force to replace it")
        # A rename would get past both the bits, which do not bind root, and another user's rights.
        if not (path.stat().st_mode & _WRITE_BITS and os.access(path, os.W_OK)):
            raise RefusedError(f"{path}: is read-only", "make it writable, or write to another file")
        locks.require_unlocked(path)
    require_writable_folder(path.resolve().parent, path)


def require_writable_folder(folder: Path, wanted: Path) -> None:
    """Refuse to write `wanted` if nothing new can be made in `folder`."""
    if folder.is_dir() and not os.access(folder, os.W_OK | os.X_OK):
        hint = "make it writable, or write to another folder"
        raise RefusedError(f"{wanted}: the folder {folder} is read-only", hint)


def is_same_file(path: Path, source: Source) -> bool:
    return source.path is not None and path.exists() and path.samefile(source.path)


def _write_beside(
    destination: Destination, content: Content, verify: Verifier | None, companions: Companions
) -> Written:
    check_destination(destination)
    # Resolving makes an edit go through a symlink to its target.
    target = destination.path.resolve()
    original = _replaced_original(destination)
    if original is not None:
        sweep_leftovers(target.parent)
    with contextlib.ExitStack() as files:
        new, size = files.enter_context(
            finished(temporary_name(target), destination.path, content, verify, target)
        )
        others = _checked(companions, destination)
        olds = [files.enter_context(Source.open(path)) if path.exists() else None for path, _ in others]
        renamings = [_stage(other, old, target, files) for other, old in zip(others, olds, strict=True)]
        renamings.append(Renaming(target, new, _stage_copy(target, original, files)))
        with write_lock(target.parent):
            check_destination(destination)
            for old in filter(None, [*olds, original]):
                old.require_unreplaced()
                # Windows cannot replace an open file.
                old.close()
            *backups, backup = rename_together(renamings)
    for folder in {renaming.target.parent for renaming in renamings}:
        sync_folder(folder)
    written = tuple(map(_written_companion, others, backups))
    return Written(destination.path, size, _as_named(backup, destination.path), written)


def _checked(companions: Companions, destination: Destination) -> Sequence[Companion]:
    """The companions, once the main file is finished. Its input must be unchanged, and they writable."""
    if destination.original is not None:
        destination.original.require_unchanged()
    others = companions()
    for other in others:
        check_destination(destination._replace(path=other.path))
    return others


def _stage(companion: Companion, old: Source | None, main: Path, files: contextlib.ExitStack) -> Renaming:
    """Write a companion's temporary file. A new one gets the owner and permissions of the `main` file."""
    target = companion.path if companion.data is None else companion.path.resolve()
    new = (
        None if companion.data is None else _stage_bytes(target, companion.data, files, None if old else main)
    )
    return Renaming(target, new, _stage_copy(target, old, files))


def _stage_copy(target: Path, old: Source | None, files: contextlib.ExitStack) -> Path | None:
    return _stage_bytes(target, old.chunks(), files) if old else None


def _stage_bytes(
    target: Path, content: Content, files: contextlib.ExitStack, like: Path | None = None
) -> Path:
    return files.enter_context(finished(temporary_name(target), target, content, None, like or target))[0]


def _written_companion(companion: Companion, backup: Path | None = None) -> Written:
    path, data = companion
    return Written(path, len(data or b""), _as_named(backup, path), is_removed=data is None)


def _as_named(backup: Path | None, path: Path) -> Path | None:
    """The backup's path, in the form in which its file was named."""
    return backup if backup is None or path.is_symlink() else path.with_name(backup.name)


def _write_aside(
    destination: Destination, content: Content, verify: Verifier | None, companions: Companions
) -> Written:
    """Finish the file in the system's temporary folder, then send it down a stream or drop it."""
    import shutil
    import tempfile

    check_destination(destination)
    with (
        tempfile.TemporaryDirectory() as folder,
        finished(temporary_name(Path(folder, "out")), destination.path, content, verify) as (temporary, size),
        contextlib.ExitStack() as files,
    ):
        others = _checked(companions, destination)
        if not destination.dry_run:
            stream = destination.stream or files.enter_context(destination.path.open("wb"))
            shutil.copyfileobj(files.enter_context(temporary.open("rb")), stream)
    return Written(destination.path, size, companions=tuple(map(_written_companion, others)))


def _replaced_original(destination: Destination) -> Source | None:
    original = destination.original
    return original if original and is_same_file(destination.path, original) else None


def _is_device(path: Path) -> bool:
    """Whether `path` is a thing like /dev/null or a named pipe, which a rename would destroy."""
    return path.exists() and not path.is_file() and not path.is_dir()
