"""A mod's folder read as the pak that it would become, so that the two can be compared."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.files.file_names import unsafe_because
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.pak.folder import METADATA_NAMES, read_mod_folder
from sbtool.games.starbound.formats.pak.reader import Pak, PakEntry

_METADATA = [f"/{name}" for name in METADATA_NAMES]


class UnpackedPak(Pak):
    def __init__(self, folder: Path, like: Pak) -> None:
        mod = read_mod_folder(folder, output=like.source.path)
        self.source = Source.from_bytes(b"", str(folder))
        self.format = like.format
        self.metadata = mod.metadata
        self._files = mod.files
        # What a packer skips is compared only if the other side has it.
        for path in {entry.path for entry in like.entries} - mod.files.keys():
            name = path.removeprefix("/")
            was_skipped = any(f"{path}/".startswith(f"{skipped}/") for skipped in (*mod.skipped, *_METADATA))
            if was_skipped and not unsafe_because(name) and os.path.isfile(folder / name):
                self._files[path] = folder / name
        self.entries = [PakEntry(path, file.stat().st_size) for path, file in self._files.items()]

    def chunks(self, entry: PakEntry) -> Iterator[bytes]:
        return iter([self._files[entry.path].read_bytes()])
