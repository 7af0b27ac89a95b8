"""A pak as a tree: `metadata`, and `files` by path. A file is its JSON value, its text, or else its bytes."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterable, Iterator

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.files.source import Source
from sbtool.core.json.fields import at, expect
from sbtool.core.json.read import read_json
from sbtool.core.json.splice import splice
from sbtool.core.text import detect_encoding, may_be_json
from sbtool.core.values import Value
from sbtool.documents.nodes import ABSENT, DiffSummary, LazyMap, LazyValue, SyntheticMap, loaded
from sbtool.documents.tree import ValueTree
from sbtool.games.starbound.formats.game_text import to_game_json
from sbtool.games.starbound.formats.pak.reader import MAGIC, Pak, PakEntry
from sbtool.games.starbound.formats.pak.writer import write_pak
from sbtool.games.starbound.formats.sbon import encode_text


class PakTree(ValueTree):
    default_path = ("metadata",)

    def __init__(self, pak: Pak) -> None:
        self._pak = pak
        self._entries = {entry.path: entry for entry in reversed(pak.entries)}
        files = LazyMap(
            self._find,
            lambda: ((path, _File(pak, self._entries[path])) for path in sorted(self._entries)),
            searched_keys=True,
        )
        is_beta = pak.format != MAGIC.decode()
        read_only = f"{pak.format} is a beta pak, and those are read-only" if is_beta else None
        super().__init__(SyntheticMap(metadata=pak.metadata, files=files), read_only)

    def save(self, root: Value, destination: Destination) -> Written:
        changes = root["files"].changes
        added = [PakEntry(path, 0) for path in changes if path not in self._entries]
        kept = [entry for entry in self._pak.entries if changes.get(entry.path) is not ABSENT]

        def contents() -> Iterator[tuple[str, Iterable[bytes]]]:
            # Keeping the order of the contents and that of the index keeps every other byte.
            for entry in [*sorted(kept, key=lambda entry: (entry.offset, entry.size)), *added]:
                if entry.path in changes:
                    with at("files", entry.path):
                        data = self._encode(entry, changes[entry.path])
                    yield entry.path, [data]
                else:
                    yield entry.path, self._pak.chunks(entry)

        with at("metadata"):
            metadata = expect(loaded(root["metadata"]), dict)
        return write_pak(
            destination, metadata, contents(), index_order=[entry.path for entry in (*kept, *added)]
        )

    def _find(self, path: str) -> LazyValue | None:
        return _File(self._pak, self._entries[path]) if path in self._entries else None

    def _encode(self, entry: PakEntry, value: Value) -> bytes:
        if not entry.path.startswith("/"):
            raise EncodeError("a path in a pak starts with /")
        data = self._pak.read(entry) if entry.path in self._entries else b""
        if isinstance(value, str | bytes):
            return value if isinstance(value, bytes) else encode_text(value)
        old = _decode(data)
        return splice(data, old, value) if isinstance(old, dict | list) else to_game_json(value)


class _File(LazyValue):
    def __init__(self, pak: Pak, entry: PakEntry) -> None:
        self._read = functools.cache(lambda: pak.read(entry))
        super().__init__(
            lambda: _decode(self._read()), self._read, self._plain_text, label=f"{entry.size} bytes"
        )

    def diff_summary(self, new: LazyValue) -> DiffSummary | None:
        """Sum up a file by its sizes, unless it is JSON whose value differs: that is compared inside."""
        was, now = self.load(), new.load()
        if isinstance(was, dict | list) and isinstance(now, dict | list) and was != now:
            return None
        return DiffSummary(f"{self.label} -> {new.label}", {})

    def _plain_text(self) -> bytes | None:
        data = self._read()
        has_escapes = b"\\" in data and may_be_json(Source.from_bytes(data, ""))
        return None if has_escapes or not detect_encoding(data[:4]).startswith("utf-8") else data


def _decode(data: bytes) -> Value:
    source = Source.from_bytes(data, "")
    if may_be_json(source):
        with contextlib.suppress(FormatError):
            if isinstance(value := read_json(source), dict | list):
                return value
    return data if 0 in data else data.decode("utf-8", "surrogateescape")
