"""Adding contents to a folder of objects: whole, or as a patch where that pays."""

from __future__ import annotations

import contextlib
import hashlib
import io
import itertools
import os
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sbtool.core.errors import RefusedError
from sbtool.core.files import retry
from sbtool.core.files.retry import HeldError
from sbtool.core.files.safe_batch import FileBatch, map_in_threads
from sbtool.saves.store import frames
from sbtool.saves.store.frames import LARGEST
from sbtool.saves.store.memory import one_ahead, reserve_memory
from sbtool.saves.store.object_files import ObjectFile
from sbtool.saves.store.objects import PIECE_SIZE, Digest, Objects, UnsoundError

#: With the base itself, this bounds the versions that one bad file can take.
MOST_PATCHES = 15

# Below this, a patch saves too little to be worth depending on another file.
_SMALLEST_PATCHED = 512
_PIECES_AT_ONCE = 2
# Up to here it pays to hash first, and so to write nothing if the store has the content.
_SMALL = 1 << 20


class Staged(NamedTuple):
    """A content that is written aside, to `keep` or `drop`."""

    sha256: str
    size: int
    #: Whether the store lacks a sound copy.
    is_new: bool
    #: By their temporary names.
    files: dict[str, ObjectFile]


def reserve_to_copy(size: int, earlier: str) -> contextlib.AbstractContextManager[None]:
    """Reserve memory to copy a file. Patching holds the content, its base, and frames of both kinds."""
    if size > LARGEST:
        return reserve_memory(_PIECES_AT_ONCE * PIECE_SIZE * (8 if earlier else 5))
    return reserve_memory(6 * size) if earlier else contextlib.nullcontext()


class NewObjects(FileBatch):
    """Objects on their way in. None has its name before all are on the disk, so a named one is whole."""

    def __init__(self, objects: Objects, dry_run: bool, before_commit: Callable[[], object]) -> None:
        super().__init__()
        self._objects = objects
        self._dry_run = dry_run
        self._before_commit = before_commit
        self._kept: dict[str, tuple[str, ObjectFile]] = {}
        self._sizes: dict[str, int] = {}
        self._new_patches: Counter[str] = Counter()
        self._lock = threading.Lock()
        #: The files of the store that turned out to be damaged.
        self.damaged: set[str] = set()

    @property
    def size(self) -> int:
        """The size of the new contents, before compression."""
        return sum(self._sizes.values())

    def copy(self, chunks: Iterable[bytes], earlier: str = "", size_at_most: int = 0) -> Staged:
        """Stage a content, from any thread. `earlier` is the hash of the version before, if any.

        Knowing the size saves memory.
        """
        with self._writing():
            if _SMALL < size_at_most <= LARGEST and not (earlier or self._dry_run):
                return self._copy_streaming(chunks)
            rest, start = iter(chunks), io.BytesIO()
            for chunk in rest:
                if start.tell() + len(chunk) > LARGEST:
                    return self._copy_in_pieces(itertools.chain([start.getvalue(), chunk], rest), earlier)
                start.write(chunk)
            return self._copy_small(start.getvalue(), earlier)

    def keep(self, staged: Staged) -> None:
        if staged.is_new:
            self._sizes[staged.sha256] = staged.size
        for name, file in staged.files.items():
            if self._kept.setdefault(file.sha256, (name, file))[0] != name:
                self.discard(name)

    def drop(self, staged: Staged) -> None:
        for name in staged.files:
            self.discard(name)

    def commit(self) -> None:
        if self._dry_run:
            self._objects.pretended.update(self._sizes)
        elif self._kept:
            self._before_commit()
            with self._writing():
                self._put_in_place()
            self._kept.clear()

    def _put_in_place(self) -> None:
        files = self._objects.files
        damaged = [old for _, new in self._kept.values() for old in files.of(new.sha256) if old != new]
        files.forget()
        self.sync()
        for prefix in {sha256[:2] for sha256 in self._kept}:
            (files.folder / prefix).mkdir(exist_ok=True)
            self.note_change(str(files.folder / prefix))
        for name, file in self._kept.values():
            self.move(name, files.path_of(file))
        self.sync_moves()
        for file in damaged:
            retry.discard(files.path_of(file))

    def _copy_small(self, content: bytes, earlier: str) -> Staged:
        sha256 = hashlib.sha256(content).hexdigest()
        if sha256 in self._kept or self._has_sound(sha256, len(content)):
            return Staged(sha256, len(content), False, {})
        if self._dry_run:
            return Staged(sha256, len(content), True, {})
        frame, base = self._pack(content, sha256, earlier)
        file = ObjectFile(sha256, "patch" if base else "whole", len(frame), base)
        return Staged(sha256, len(content), True, self._write(file, frame))

    def _copy_streaming(self, chunks: Iterable[bytes]) -> Staged:
        digest = Digest()
        name = self.stage(self._objects.folder / "new", frames.compress_chunks(digest.passing(chunks)))
        file = ObjectFile(digest.sha256, "whole", os.stat(name).st_size)
        return self._unless_stored(Staged(digest.sha256, digest.size, True, {name: file}))

    def _unless_stored(self, staged: Staged) -> Staged:
        if not self._has_sound(staged.sha256, staged.size):
            return staged
        self.drop(staged)
        return staged._replace(is_new=False, files={})

    def _copy_in_pieces(self, chunks: Iterable[bytes], earlier: str) -> Staged:
        digest, earlier_pieces = Digest(), iter(self._pieces_of(earlier))
        pieces = ((piece, next(earlier_pieces, "")) for piece in _in_pieces(digest.passing(chunks)))
        parts: list[Staged] = []
        batches = one_ahead(iter(lambda: list(itertools.islice(pieces, _PIECES_AT_ONCE)), []))
        with contextlib.closing(batches):
            for batch in batches:
                parts += map_in_threads(lambda pair: self._copy_small(*pair), batch)
        files = {name: file for part in parts for name, file in part.files.items()}
        staged = self._unless_stored(Staged(digest.sha256, digest.size, True, files))
        if staged.is_new and not self._dry_run:
            frame = frames.compress("".join(f"{part.sha256}\n" for part in parts).encode())
            files |= self._write(ObjectFile(digest.sha256, "pieces", len(frame)), frame)
        return staged

    def _pieces_of(self, sha256: str) -> list[str]:
        for file in self._objects.files.of(sha256) if sha256 else ():
            if file.kind == "pieces":
                with self._noting_damage():
                    return self._objects.pieces_in(file)
        return []

    def _has_sound(self, sha256: str, size: int) -> bool:
        if self._objects.files.of(sha256):
            with self._noting_damage():
                for _ in self._objects.chunks(sha256, size):
                    pass
                return True
        return False

    def _pack(self, content: bytes, sha256: str, earlier: str) -> tuple[bytes, str]:
        """The frame to store, and the hash of its base if it is a patch."""
        whole = frames.compress(content)
        base = self._base_for(sha256, earlier) if len(whole) >= _SMALLEST_PATCHED else None
        # A base outlives its snapshots, so one that is much larger would keep `prune` from freeing space.
        if base is None or self._size_of(base) > 2 * len(whole):
            return whole, ""
        siblings = [file.size for file in self._objects.files.patches_on(base.sha256)]
        if len(siblings) >= MOST_PATCHES:
            return whole, ""
        # Patches grow as a file drifts from its base. A new base pays once one costs more than the average.
        most = min((len(whole) + sum(siblings)) // (1 + len(siblings)), len(whole) * 3 // 4)
        with self._noting_damage(), contextlib.suppress(frames.BadFrameError):
            against = frames.Base(self._objects.load(base.sha256, LARGEST, as_base=True))
            patch = frames.make_patch(content, against)
            if len(patch) <= most and frames.decompress(patch, len(content), against) == content:
                with self._lock:
                    self._new_patches[base.sha256] += 1
                    if len(siblings) + self._new_patches[base.sha256] <= MOST_PATCHES:
                        return patch, base.sha256
        return whole, ""

    def _base_for(self, sha256: str, earlier: str) -> ObjectFile | None:
        """The earlier version if that stands alone, or else what that is a patch against."""
        files = self._objects.files
        # What replaces a damaged object, or a lost base, must stand alone.
        if not earlier or files.of(sha256) or files.patches_on(sha256):
            return None
        hashes = [earlier, *(file.base for file in files.of(earlier) if file.base)]
        return next((file for each in hashes for file in files.of(each) if file.stands_alone), None)

    def _size_of(self, file: ObjectFile) -> int:
        with contextlib.suppress(OSError):
            size = os.stat(self._objects.files.path_of(file)).st_size
            if file.kind != "plain" or size <= LARGEST:
                return size
        return 4 * LARGEST

    def _write(self, file: ObjectFile, frame: bytes) -> dict[str, ObjectFile]:
        return {self.stage(self._objects.folder / "new", [frame]): file}

    @contextlib.contextmanager
    def _noting_damage(self) -> Iterator[None]:
        try:
            yield
        except UnsoundError as error:
            self.damaged.add(error.where)
            if not self._dry_run:
                self._objects.distrust(error.where)
        except PermissionError:
            pass

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            place = error.filename if isinstance(error, HeldError) else self._objects.folder.parent
            raise RefusedError(f"{place}: cannot write: {error.strerror}") from error


def _in_pieces(chunks: Iterable[bytes]) -> Iterator[bytes]:
    parts: list[bytes] = []
    room = PIECE_SIZE
    for chunk in chunks:
        start = 0
        while len(chunk) - start >= room:
            yield b"".join([*parts, chunk[start : start + room]])
            parts, start, room = [], start + room, PIECE_SIZE
        if start < len(chunk):
            parts.append(chunk[start:])
            room -= len(chunk) - start
    if parts:
        yield b"".join(parts)
