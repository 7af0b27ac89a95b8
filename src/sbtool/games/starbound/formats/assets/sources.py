"""Paks and folders as one kind of thing, and the order in which the game loads them."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.games.starbound.formats.btree.header import MAGICS
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.pak.folder import read_metadata
from sbtool.games.starbound.formats.pak.reader import FAMILY_MAGIC, PackedPak, Pak, TreePak, is_tree_pak


class AssetFile(NamedTuple):
    #: For messages: the source and the path in it.
    name: str
    read: Callable[[], bytes]


class AssetSource(NamedTuple):
    metadata: dict[str, Value]
    #: By lower-cased path, since the game ignores case.
    files: dict[str, AssetFile]

    @property
    def name(self) -> str | None:
        name = self.metadata.get("name")
        return name if isinstance(name, str) else None

    @property
    def priority(self) -> float:
        priority = self.metadata.get("priority")
        return priority if isinstance(priority, int | float) else 0

    @property
    def dependencies(self) -> list[str]:
        lists = (self.metadata.get(key) for key in ("includes", "requires"))
        return [name for names in lists if isinstance(names, list) for name in names if isinstance(name, str)]


def open_source(path: Path, is_wanted: Callable[[str], bool]) -> AssetSource:
    """List the files whose lower-cased path is wanted. No file stays open: an install can have 1,000 paks."""
    if path.is_dir():
        files = {name: AssetFile(str(file), file.read_bytes) for name, file in walk_folder(path, is_wanted)}
        return AssetSource(read_metadata(path), files)
    with Source.open(path) as source:
        pak = _open_pak(source)
        files = {}
        for entry in pak.entries:
            if not is_wanted(entry.path.lower()):
                continue
            if entry.offset is None:
                read = functools.partial(bytes, pak.read(entry) if entry.size else b"")
            else:
                read = functools.partial(_read_span, path, entry.offset, entry.size or 0)
            files[entry.path.lower()] = AssetFile(f"{path}: {entry.path}", read)
        return AssetSource(pak.mod_info(), files)


def walk_folder(folder: Path, is_wanted: Callable[[str], bool]) -> Iterator[tuple[str, Path]]:
    """The wanted files of a folder, each with its lower-cased asset path."""
    seen = set()
    for current, folders, names in os.walk(folder, followlinks=True):
        seen.add(os.path.realpath(current))
        visible = (name for name in sorted(folders) if not name.startswith("."))
        folders[:] = [name for name in visible if os.path.realpath(os.path.join(current, name)) not in seen]
        prefix = "".join(f"/{part}" for part in Path(current).relative_to(folder).parts)
        for name in sorted(names):
            path = f"{prefix}/{name}".lower()
            if is_wanted(path) and not name.startswith(".") and Path(current, name).is_file():
                yield path, Path(current, name)


def load_order(sources: Sequence[AssetSource]) -> list[AssetSource]:
    """By priority, and then with each source after those that it includes or requires."""
    ranked = sorted(sources, key=lambda source: source.priority)
    # Of several sources with one name, the game loads only the last in rank.
    index_of = {source.name: index for index, source in enumerate(ranked) if source.name}
    pending = [
        index for index, source in enumerate(ranked) if index_of.get(source.name or "", index) == index
    ]
    pending.reverse()
    entered: set[int] = set()
    ordered: dict[int, AssetSource] = {}
    while pending:
        index = pending[-1]
        entered.add(index)
        needed = (index_of[name] for name in ranked[index].dependencies if name in index_of)
        first = next((other for other in needed if other not in entered), None)
        if first is None:
            ordered.setdefault(pending.pop(), ranked[index])
        else:
            pending.append(first)
    return list(ordered.values())


def _open_pak(source: Source) -> Pak:
    head = source.head(8)
    if head.startswith(FAMILY_MAGIC):
        return PackedPak(source)
    if head.startswith(MAGICS) and is_tree_pak((tree := BTree(source)).header):
        return TreePak(tree)
    hint = "--assets takes a pak, a mod's folder, a folder of mods, or the game's folder"
    raise FormatError(source.name, None, "is not a Starbound pak", hint)


def _read_span(pak: Path, offset: int, size: int) -> bytes:
    with Source.open(pak) as source:
        return source.read(offset, size, "an asset")
