"""Asset paks."""

import contextlib
import functools
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.errors import FormatError, NotFoundError
from sbtool.core.files.file_names import unsafe_because
from sbtool.core.json.write import iter_json
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.findings import Finding
from sbtool.documents.tree import ValueTree
from sbtool.games.starbound.formats.game_text import strip_markup
from sbtool.games.starbound.formats.pak.reader import MAGIC, Pak, PakEntry


class PakDocument(Document):
    description = "Starbound pak"
    reader = "pak list"

    def __init__(self, pak: Pak) -> None:
        super().__init__(pak.source.name, pak.source)
        self.pak = pak
        self.format = pak.format

    def summary(self) -> dict[str, Value]:
        self.skipped += self.pak.faults()
        metadata = self.pak.mod_info()
        return {
            "name": metadata.get("name"),
            "title": strip_markup(metadata.get("friendlyName")),
            **{key: metadata.get(key) for key in ("version", "author", "priority", "requires")},
            "files": len(self.pak.entries),
            "content_bytes": sum(entry.size or 0 for entry in self.pak.entries),
        }

    def dump(self) -> Iterator[bytes]:
        """The index, with a hash of each file; `pak extract` gives the files themselves."""
        entries = sorted(self.pak.entries, key=lambda entry: entry.path)
        files = ({"path": entry.path, "size": entry.size, "sha256": self._hash(entry)} for entry in entries)
        return iter_json({"format": self.format, "metadata": self.pak.metadata, "files": files})

    def check(self) -> Iterator[Finding]:
        yield from (Finding.from_error(error, self.name) for error in self.pak.faults())
        seen: dict[str, PakEntry] = {}
        for entry in self.pak.entries:
            if why := unsafe_because(entry.path.removeprefix("/")):
                yield Finding(
                    "fault", entry.path, why, "`sbtool pak cat` reads it; pack the mod again without it"
                )
            elif (other := seen.setdefault(entry.path.lower(), entry)) is not entry:
                yield Finding(
                    "note", entry.path, f"the game cannot tell it from {other.path}, and sees just one"
                )
        # The betas' parser had another grammar.
        if self.format == MAGIC.decode():
            yield from self._rejected_assets()

    def packed_like(self, folder: Path) -> Document:
        from sbtool.games.starbound.formats.pak.unpacked import UnpackedPak

        return PakDocument(UnpackedPak(folder, like=self.pak))

    def value_tree(self) -> ValueTree:
        from sbtool.games.starbound.documents.pak_tree import PakTree

        return PakTree(self.pak)

    def require_entry(self, path: str) -> PakEntry:
        entry = self.pak.find(path)
        if entry is None:
            name = path.rpartition("/")[2].lower()
            near = [entry.path for entry in self.pak.entries if entry.path.lower().endswith(f"/{name}")]
            hint = f"did you mean {near[0]}?" if near else "`sbtool pak list` lists the files"
            raise NotFoundError(f"{self.name}: no file {path}", hint)
        return entry

    def _rejected_assets(self) -> Iterator[Finding]:
        from sbtool.games.starbound.formats.assets.json_files import rejection_of

        advice = "mend the JSON and pack the mod again, or tell its author; `sbtool mods check` says more"
        for entry in sorted(self.pak.entries, key=lambda entry: entry.path):
            # Content that is not there has been reported.
            with contextlib.suppress(FormatError):
                if error := rejection_of(entry.path, functools.partial(self.pak.read, entry)):
                    yield Finding("fault", entry.path, error.problem, advice)

    def _hash(self, entry: PakEntry) -> str | None:
        import hashlib

        digest = hashlib.sha256()
        try:
            for chunk in self.pak.chunks(entry):
                digest.update(chunk)
        except FormatError as error:
            self.skipped.append(error)
            return None
        return digest.hexdigest()
