"""A whole NBT file with all that is needed to write its bytes again. `detect.parse_file` reads one."""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.files.source import Source
from sbtool.core.json.fields import expect
from sbtool.core.values import Value
from sbtool.games.minecraft.formats.dialects import JAVA, Dialect
from sbtool.games.minecraft.formats.packing import Packing, unpack
from sbtool.games.minecraft.formats.reader import Reader

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written

#: Before the NBT of a Bedrock level.dat: the storage version, and the length of the rest.
BEDROCK_HEADER = struct.Struct("<II")
#: What the Java protocol sends for "no value".
ABSENT = b"\0"


class NbtRoot(NamedTuple):
    #: None in the Java network dialect.
    name: str | None
    value: Value


class NbtFile(NamedTuple):
    roots: Sequence[NbtRoot]
    dialect: Dialect = JAVA
    packing: Packing = Packing()
    #: The storage version in the Bedrock header, if there is one.
    header_version: int | None = None
    #: Bytes after the last root, inside the compression.
    trailing: bytes = b""

    @property
    def value(self) -> Value:
        """The value of the root, or the list of their values unless there is exactly one."""
        return self.roots[0].value if len(self.roots) == 1 else [root.value for root in self.roots]

    def with_value(self, value: Value) -> NbtFile:
        """The inverse of `value`: the same file with other roots. Added ones are named like the last."""
        values = [value] if len(self.roots) == 1 else expect(value, list)
        names = [root.name for root in self.roots] or [None]
        roots = [NbtRoot(names[min(index, len(names) - 1)], item) for index, item in enumerate(values)]
        return self._replace(roots=roots)

    def payload(self) -> bytes:
        """The file before compression. Raises EncodeError."""
        return bytes(self._laid_out())

    def _laid_out(self) -> bytearray:
        from sbtool.games.minecraft.formats.writer import Writer

        writer = Writer(self.dialect)
        for index, root in enumerate(self.roots):
            try:
                writer.write_root(root.name, root.value)
            except EncodeError as error:
                raise (error.inside(index) if len(self.roots) > 1 else error) from None
        if not self.roots and not self.dialect.named_root:
            writer.out += ABSENT
        out = writer.out
        out += self.trailing
        if self.header_version is not None:
            out[:0] = BEDROCK_HEADER.pack(self.header_version, len(out))
        return out

    def to_bytes(self) -> bytes:
        return self.packing.pack(self.payload())

    def write(self, destination: Destination) -> Written:
        """Write the file safely, and parse it back before it takes its name."""
        return self.writer()(destination)

    def writer(self) -> Callable[[Destination], Written]:
        """A deferred `write`, for a caller who drops the values first: parsing back makes them all again."""
        from sbtool.core.files.safe_write import write_file

        outline = self._replace(roots=[NbtRoot(root.name, None) for root in self.roots])
        pending = [self._laid_out()]
        return lambda destination: write_file(
            destination, outline.packing.pack(bytes(pending.pop())), outline._read_back
        )

    def _read_back(self, written: Source) -> None:
        data = written.read_all()
        payload = data if self.packing.method == "none" else unpack(data, written.name)[0]
        start = 0 if self.header_version is None else BEDROCK_HEADER.size
        reader = Reader(payload, written.name, self.dialect, start)
        for _ in self.roots:
            reader.read_root()
        if self.roots and reader.rest() != self.trailing:
            raise FormatError(written.name, None, "its roots do not end where they should")
