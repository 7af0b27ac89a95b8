"""The safe writer's form for many files that must all be durable: write aside, sync once, then rename."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import Self, TypeVar

from sbtool.core.files import retry
from sbtool.core.files.links import make_link
from sbtool.core.files.safe_write import temporary_name
from sbtool.core.files.syncing import (
    empty_drive_cache,
    start_writeback,
    sync_file_systems,
    sync_folder,
    write_steadily,
)

T = TypeVar("T")
R = TypeVar("R")

# Syncing a whole file system also waits for other programs' data, which pays only for many files.
_MANY_FILES = 64
# Hashing and copying release the interpreter's lock. More threads than this only make a hard disk seek.
_THREADS = 4
_LARGE_FILE = 1 << 18


class FileBatch:
    """Temporary files, which are removed when the `with` block ends unless they were moved into place.

    Call `stage` for each, from any thread; then `sync`; then `move` for each; then `sync_moves`.
    """

    def __init__(self) -> None:
        self._staged: set[str] = set()
        self._links: set[str] = set()
        self._changed_folders: set[str] = set()

    def stage(self, beside: Path, chunks: Iterable[bytes], mode: int = 0o666) -> str:
        """Write a temporary file in the folder of `beside`, and give its name."""
        name = self._new_name(beside)
        try:
            with open(name, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as file:
                write_steadily(file, chunks)
                if file.tell() >= _LARGE_FILE:
                    start_writeback(file)
        except BaseException:
            self.discard(name)
            raise
        return name

    def stage_link(self, beside: Path, target: str) -> str:
        name = self._new_name(beside)
        self._links.add(name)
        make_link(target, name)
        return name

    def discard(self, name: str) -> None:
        retry.discard(name)
        self._staged.discard(name)

    def sync(self) -> None:
        """Make the content of every staged file durable."""
        files = self._staged - self._links
        if len(files) < _MANY_FILES or not sync_file_systems({os.path.dirname(name) for name in files}):
            map_in_threads(_sync_file, sorted(files))
            _empty_drive_caches(files)

    def move(self, name: str, target: str) -> None:
        retry.replace(name, target)
        self._staged.discard(name)
        self.note_change(target)

    def note_change(self, path: str) -> None:
        """Have `sync_moves` cover a name that the caller made or removed."""
        self._changed_folders.add(os.path.dirname(path))

    def sync_moves(self) -> None:
        for folder in self._changed_folders:
            sync_folder(Path(folder))
        self._changed_folders.clear()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        for name in list(self._staged):
            self.discard(name)

    def _new_name(self, beside: Path) -> str:
        while (name := str(temporary_name(beside))) in self._staged:
            pass
        self._staged.add(name)
        return name


def map_in_threads(function: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """Map on a few threads, keeping the order. After an error or Ctrl-C, no further item is begun."""
    if len(items) <= 1:
        return list(map(function, items))
    results: dict[int, R] = {}
    errors: list[BaseException] = []
    remaining = list(enumerate(items))[::-1]

    def work() -> None:
        while not errors:
            try:
                index, item = remaining.pop()
            except IndexError:
                return
            try:
                results[index] = function(item)
            except BaseException as error:
                errors.append(error)

    threads = [threading.Thread(target=work) for _ in range(min(_THREADS, len(items)))]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        remaining.clear()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()
    if errors:
        raise errors[0]
    return [results[index] for index in range(len(items))]


def _sync_file(name: str) -> None:
    with open(name, "r+b") as file:
        os.fsync(file.fileno())


def _empty_drive_caches(files: Collection[str]) -> None:
    """Flush the cache of each drive once: that is slow, and serves all that was synced to it."""
    in_each_folder = {os.path.dirname(name): name for name in files}.values()
    for name in {os.stat(name).st_dev: name for name in in_each_folder}.values():
        with open(name, "rb") as file:
            empty_drive_cache(file.fileno())
