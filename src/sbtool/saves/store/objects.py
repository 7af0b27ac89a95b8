"""The contents of files, each kept once, as a plain file named by its SHA-256."""

from __future__ import annotations

import contextlib
import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.held_files import HeldError
from sbtool.core.files.safe_batch import FileBatch
from sbtool.core.files.source import CHUNK_SIZE
from sbtool.saves.entries import Entry
from sbtool.saves.feedback import Advance, ignore


class Digest:
    """The hash and the size of the chunks that passed through it."""

    def __init__(self) -> None:
        self._hash = hashlib.sha256()
        self.size = 0

    @classmethod
    def of(cls, chunks: Iterable[bytes]) -> Digest:
        digest = cls()
        for _ in digest.passing(chunks):
            pass
        return digest

    @property
    def sha256(self) -> str:
        return self._hash.hexdigest()

    def passing(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._hash.update(chunk)
            self.size += len(chunk)
            yield chunk


def read_chunks(path: str | Path, advance: Advance = ignore) -> Iterator[bytes]:
    with open(path, "rb", buffering=0) as file:
        while chunk := file.read(CHUNK_SIZE):
            advance(len(chunk))
            yield chunk


class Objects:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        #: The hashes of what a dry run would have stored.
        self.pretended: set[str] = set()

    def path_of(self, sha256: str) -> str:
        return os.sep.join((str(self.folder), sha256[:2], sha256))

    def read(self, entry: Entry, advance: Advance = ignore) -> Iterator[bytes]:
        """A file's content. Raises FormatError, at the latest after its last chunk, if that is not intact."""
        path, digest = self.path_of(entry.sha256), Digest()
        try:
            yield from digest.passing(read_chunks(path, advance))
        except PermissionError:
            raise
        except OSError as error:
            problem = (
                "is missing" if isinstance(error, FileNotFoundError) else f"is unreadable ({error.strerror})"
            )
        else:
            if digest.sha256 == entry.sha256:
                return
            problem = "is damaged"
        hint = "`sbtool save verify` lists what is affected; --skip-damaged restores the rest"
        raise FormatError(path, None, f"the stored copy of {entry.path} {problem}", hint)

    def fault_in(self, entry: Entry, advance: Advance = ignore) -> FormatError | None:
        try:
            for _ in self.read(entry, advance):
                pass
        except FormatError as error:
            return error
        return None

    def is_sound(self, entry: Entry, since_ns: int = 0) -> bool:
        """Whether the object is intact. One that nothing wrote to after `since_ns` is not read."""
        try:
            status = os.stat(self.path_of(entry.sha256))
        except OSError:
            return False
        return status.st_size == entry.size and (status.st_mtime_ns < since_ns or not self.fault_in(entry))

    def distrust(self, sha256: str) -> None:
        """Make the next backup look into an object, and so replace it."""
        with contextlib.suppress(OSError):
            os.utime(self.path_of(sha256))

    def stored(self) -> Iterator[os.DirEntry[str]]:
        for prefix in sorted(self.folder.glob("[0-9a-f][0-9a-f]")):
            with os.scandir(prefix) as items:
                yield from [item for item in items if len(item.name) == 64 and item.name[:2] == prefix.name]


class NewObjects(FileBatch):
    """Objects on their way in. None has its name before all are on the disk, so a named one is whole."""

    def __init__(self, objects: Objects, dry_run: bool) -> None:
        super().__init__()
        self._objects = objects
        self._dry_run = dry_run
        self._copies: dict[str, str] = {}
        self._sizes: dict[str, int] = {}

    @property
    def size(self) -> int:
        return sum(self._sizes.values())

    def copy(self, chunks: Iterable[bytes]) -> tuple[Digest, str]:
        """Write a temporary copy, to `keep` or `discard`."""
        if self._dry_run:
            return Digest.of(chunks), ""
        digest = Digest()
        with self._writing():
            return digest, self.stage(self._objects.folder / "new", digest.passing(chunks))

    def keep(self, entry: Entry, copy: str) -> None:
        """Have `copy` become the object of `entry`, unless there is a sound one."""
        if self._objects.is_sound(entry) or self._copies.setdefault(entry.sha256, copy) != copy:
            self.discard(copy)
        else:
            self._sizes[entry.sha256] = entry.size

    def commit(self) -> None:
        if self._dry_run:
            self._objects.pretended.update(self._sizes)
            return
        with self._writing():
            self.sync()
            for prefix in {sha256[:2] for sha256 in self._copies}:
                (self._objects.folder / prefix).mkdir(exist_ok=True)
                self.note_change(str(self._objects.folder / prefix))
            for sha256, copy in self._copies.items():
                self.move(copy, self._objects.path_of(sha256))
            self.sync_moves()

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            place = error.filename if isinstance(error, HeldError) else self._objects.folder.parent
            raise RefusedError(f"{place}: cannot write: {error.strerror}") from error
