"""Writing a region and its .mcc files, or giving their contents to a caller that changes several files."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.own_names import is_ours
from sbtool.core.files.safe_write import Companion, Destination, Written, is_same_file, write_file
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.region import (
    EXTERNAL_FLAG,
    SIDE,
    Grid,
    Region,
    external_position,
    slot_of,
)
from sbtool.games.minecraft.formats.region_layout import Change, Inspector, NoChunk, RegionLayout

__all__ = ["Change", "NoChunk", "changed_files", "regions_using", "write_region"]


def changed_files(
    name: str, changes: Iterable[Change], base: Region | None = None
) -> dict[str, bytes | None]:
    """What the folder of the region `name` must hold for `base`, or else an empty region, to have `changes`.

    The result is by file name: the region, verified and without free space, and the .mcc file of each changed
    chunk that has one. None stands for a .mcc file that is to go. Nothing is written.
    """
    layout, file = RegionLayout(name, base), io.BytesIO()
    layout.fill(file, changes, compact=True)
    layout.verify(Source.from_bytes(file.getvalue(), name))
    files: dict[str, bytes | None] = {name: file.getvalue()}
    for slot in layout.changed.intersection(base.external_slots() if base else ()):
        files[layout.grid.external_name(slot)] = None
    return files | {layout.grid.external_name(slot): chunk.data for slot, chunk in layout.externals.items()}


def write_region(
    destination: Destination,
    changes: Iterable[Change],
    base: Region | None = None,
    inspect: Inspector | None = None,
) -> Written:
    """Write `base`, or else an empty region, with `changes`, which are taken one at a time.

    The region and its .mcc files are replaced together. `inspect` may refuse a new chunk by raising.
    """
    is_file = destination.stream is None
    layout = RegionLayout(str(destination.path), base, may_have_externals=is_file)
    return write_file(
        destination,
        lambda file: layout.fill(file, changes),
        lambda written: layout.verify(written, inspect),
        lambda: _external_files(destination.path, layout, base, is_file),
    )


def regions_using(external: Path) -> Iterator[tuple[Path, int]]:
    """Each region beside a .mcc file that keeps a chunk in it, with that chunk's compression id."""
    position = external_position(external.name)
    if position is None:
        return
    slot, origin = slot_of(*position), (position[0] // SIDE, position[1] // SIDE)
    for name in sorted(os.listdir(external.parent)):
        path = external.with_name(name)
        if Grid.of_file(name).origin == origin and not is_ours(name) and path.is_file():
            with Source.open(path) as source:
                region = Region(source)
                if slot in region.locations and region.is_external(slot):
                    yield path, region.chunk_header(slot)[1] ^ EXTERNAL_FLAG


def _external_files(path: Path, layout: RegionLayout, base: Region | None, is_file: bool) -> list[Companion]:
    """The .mcc files that have to change beside the region at `path`."""
    old_slots = set(base.external_slots() if base else ())
    is_in_place = is_file and base is not None and is_same_file(path, base.source)
    if base and not is_in_place:
        # A copy needs copies of them. A chunk that is already damaged has nothing more to lose.
        for slot in old_slots - layout.changed:
            with contextlib.suppress(FormatError):
                layout.add_external(slot, base.stored(slot))
    files = []
    for slot, chunk in layout.externals.items():
        external = path.with_name(layout.grid.external_name(slot))
        if not (external.is_file() and external.read_bytes() == chunk.data):
            if user := _other_user(external, path):
                hint = "write to another folder, or move that region to one with a copy of the .mcc file"
                raise RefusedError(f"{external}: would have to change, but {user} keeps a chunk in it", hint)
            files.append(Companion(external, chunk.data))
    if is_in_place and layout.grid.origin:
        for slot in sorted((old_slots & layout.changed) - layout.externals.keys()):
            external = path.with_name(layout.grid.external_name(slot))
            if external.is_file() and not _other_user(external, path):
                files.append(Companion(external, None))
    return files


def _other_user(external: Path, region: Path) -> Path | None:
    if not external.exists():
        return None
    # Through a link, the file may belong to a region in another folder.
    users = (user for path in (external, external.resolve()) for user, _ in regions_using(path))
    return next((user for user in users if user.resolve() != region.resolve()), None)
