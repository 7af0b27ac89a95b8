"""Putting pairs in key order without holding their values in memory."""

from collections.abc import Iterator
from typing import Self

from sbtool.core.errors import EncodeError


class PairSpool:
    def __init__(self, in_memory: int = 16 << 20) -> None:
        import tempfile

        self._file = tempfile.SpooledTemporaryFile(in_memory)  # noqa: SIM115
        self._end = 0
        self._offsets: dict[bytes, int] = {}

    def add(self, key: bytes, value: bytes) -> None:
        if key in self._offsets:
            raise EncodeError(f"key {key.hex()} appears twice")
        self.put(key, value)

    def put(self, key: bytes, value: bytes) -> None:
        """Add a value, or replace it."""
        self._offsets[key] = self._file.seek(self._end)
        self._end += self._file.write(len(value).to_bytes(8) + value)

    def get(self, key: bytes) -> bytes | None:
        return self._read(key) if key in self._offsets else None

    def _read(self, key: bytes) -> bytes:
        self._file.seek(self._offsets[key])
        return self._file.read(int.from_bytes(self._file.read(8)))

    def __len__(self) -> int:
        return len(self._offsets)

    def __iter__(self) -> Iterator[tuple[bytes, bytes]]:
        return ((key, self._read(key)) for key in sorted(self._offsets))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()
