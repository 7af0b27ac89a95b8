"""Writing a region and its .mcc files, or giving their contents to a caller that changes several files."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterable

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination, Written, check_destination, write_file
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.region import Region
from sbtool.games.minecraft.formats.region_layout import Change, NoChunk, RegionLayout

__all__ = ["Change", "NoChunk", "changed_files", "write_region"]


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


def write_region(destination: Destination, changes: Iterable[Change], base: Region | None = None) -> Written:
    """Write `base`, or else an empty region, with `changes`, which are taken one at a time."""
    layout = RegionLayout(str(destination.path), base, may_have_externals=destination.stream is None)

    def finish(written: Source) -> None:
        if base:
            for slot in set(base.external_slots()) - layout.changed:
                with contextlib.suppress(FormatError):
                    layout.add_external(slot, base.stored(slot)._replace(opaque=True))
        layout.verify(written)
        with contextlib.ExitStack() as files:
            pending = []
            for slot, chunk in layout.externals.items():
                path = destination.path.with_name(layout.grid.external_name(slot))
                old = files.enter_context(Source.open(path)) if path.is_file() else None
                if old is None or old.read_all() != chunk.data:
                    pending.append((destination._replace(path=path, original=old), chunk.data))
                    check_destination(pending[-1][0])
            for external, data in pending:
                write_file(external, data)

    return write_file(destination, lambda file: layout.fill(file, changes), finish)
