"""Putting pairs in key order without holding their values in memory."""

from collections.abc import Iterator
from typing import Self

from sbtool.core.errors import EncodeError


class PairSpool:
    def __init__(self) -> None:
        import tempfile

        self._file = tempfile.SpooledTemporaryFile(16 << 20)  # noqa: SIM115
        self._end = 0
        self._offsets: dict[bytes, int] = {}

    def add(self, key: bytes, value: bytes) -> None:
        if key in self._offsets:
            raise EncodeError(f"key {key.hex()} appears twice")
        self._offsets[key] = self._file.seek(self._end)
        self._end += self._file.write(len(value).to_bytes(8) + value)

    def __len__(self) -> int:
        return len(self._offsets)

    def __iter__(self) -> Iterator[tuple[bytes, bytes]]:
        for key in sorted(self._offsets):
            self._file.seek(self._offsets[key])
            yield key, self._file.read(int.from_bytes(self._file.read(8)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()
