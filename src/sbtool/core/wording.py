"""Amounts, times, positions and lists as people say them."""

import time
from collections.abc import Iterable, Sequence

#: The start of the year 3000. A later time is junk, and not every system can format it.
LATEST_TIME = 32_503_680_000


def size_text(size: int) -> str:
    amount = float(size)
    for unit in ("B", "kB", "MB", "GB"):
        if amount < 1000 or unit == "GB":
            break
        amount /= 1000
    return f"{size} B" if unit == "B" else f"{amount:.1f} {unit}"


def duration_text(seconds: float) -> str:
    hours, minutes = divmod(int(seconds) // 60, 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def iso_time(seconds: float) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(min(max(seconds, 0), LATEST_TIME)))


def local_time(iso: str) -> str:
    from datetime import datetime

    return time.strftime("%Y-%m-%d %H:%M", time.localtime(datetime.fromisoformat(iso).timestamp()))


def noun_for(count: int, noun: str, plural: str | None = None) -> str:
    return noun if count == 1 else plural or noun + "s"


def count_text(count: int, noun: str, plural: str | None = None) -> str:
    """`1 file`, `2,048 files`."""
    return f"{count:,} {noun_for(count, noun, plural)}"


def axis_text(axis: float) -> str:
    """A coordinate to a tenth."""
    return f"{axis:.1f}".removesuffix(".0")


def position_text(numbers: Iterable[int]) -> str:
    """A position or a rectangle as options and paths take it: `3,-4`."""
    return ",".join(map(str, numbers))


def first_few(words: Sequence[str], most: int, separator: str = ", ") -> str:
    """`a, b and 3 more`."""
    shown = separator.join(words[:most])
    return f"{shown} and {len(words) - most:,} more" if len(words) > most else shown


def join_present(separator: str, *parts: str | None) -> str:
    """Join the parts that are not empty."""
    return separator.join(part for part in parts if part)
