"""A position in a byte string that never reads past the end."""

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.values import unpack_f32

#: The build compiles every module that has a .pxd file, or none, so this one speaks for all.
IS_COMPILED = not __file__.endswith((".py", ".pyc"))


class Cursor:
    """Reads big-endian fields from `data`. `base` is added to the offsets in errors."""

    def __init__(self, data: bytes, name: str, offset: int = 0, base: int = 0) -> None:
        self.data = data
        self.size = len(data)
        self.name = name
        self.offset = offset
        self.base = base
        #: Negative until the first values are added, since many cursors meet none and need no limit.
        self.values_left = -1

    def remaining(self) -> int:
        return self.size - self.offset

    def error(self, offset: int, problem: str) -> FormatError:
        return FormatError(self.name, self.base + offset, problem)

    def cut_short(self, offset: int, what: str, size: int) -> FormatError:
        """The error for a field that starts at `offset` and still needs `size` bytes."""
        if size < 0:
            return self.error(offset, f"{what} has a negative length ({size})")
        unit = "byte" if size == 1 else "bytes"
        return self.error(offset, f"{what} needs {size} {unit}, {self.size - self.offset} left")

    def take(self, size: int, what: str = "value") -> bytes:
        start = self.offset
        if size < 0 or size > self.size - start:
            raise self.cut_short(start, what, size)
        self.offset = end = start + size
        return self.data[start:end]

    def rest(self) -> bytes:
        return self.take(self.size - self.offset)

    def check_count(self, count: int, item_size: int, what: str, offset: int) -> int:
        """Refuse a count, read at `offset`, that the remaining bytes cannot hold."""
        if count < 0:
            raise self.error(offset, f"{what} has a negative count ({count})")
        if count > (self.size - self.offset) // item_size:
            raise self.error(offset, f"{what} claims {count} items, {self.size - self.offset} bytes left")
        return count

    def add_values(self, count: int) -> int:
        """Count values that are about to be built against the limit, and give `count` back."""
        if self.values_left < 0:
            self.values_left = limits.max_values()
        if count > self.values_left:
            raise limits.too_many_values(self.name, self.base + self.offset)
        self.values_left -= count
        return count

    def u8(self) -> int:
        start = self.offset
        if start >= self.size:
            raise self.cut_short(start, "value", 1)
        self.offset = start + 1
        return self.data[start]

    def u16(self) -> int:
        return int.from_bytes(self.take(2))

    def u32(self) -> int:
        return int.from_bytes(self.take(4))

    def u64(self) -> int:
        return int.from_bytes(self.take(8))

    def i8(self) -> int:
        return int.from_bytes(self.take(1), signed=True)

    def i32(self) -> int:
        return int.from_bytes(self.take(4), signed=True)

    def f32(self) -> float:
        return unpack_f32(self.take(4))
