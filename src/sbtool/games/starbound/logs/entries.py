"""A log as entries. An entry is a line that starts with a level, and the lines up to the next such one.

A log is read leniently and in flat memory: it may quote broken files, have holes of zero bytes, and be huge.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.files.source import Source

#: The bytes of one entry that are kept. A stack trace has a few thousand.
LONGEST_ENTRY = 1 << 16

# Standard output has no time. A file that an editor saved may start with a byte-order mark.
_HEADER = re.compile(
    rb"^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(?:\[(\d\d:\d\d:\d\d\.\d{3})\] )?\[(Debug|Info|Warn|Error)\] ",
    re.MULTILINE,
)
_LONGEST_HEADER = 32


class LogEntry(NamedTuple):
    #: The number of its first line.
    line: int
    #: Local time, without a date.
    time: str | None
    level: str
    text: str


def read_entries(source: Source, prefix: str = "") -> Iterator[LogEntry]:
    """Yield each entry whose text starts with `prefix`. Stretches without one are passed over quickly."""
    wanted, line = prefix.encode(), 1
    for block in _blocks(source):
        counted = 0
        header = _HEADER.search(block) if wanted in block else None
        while header:
            following = _HEADER.search(block, header.end())
            if block.startswith(wanted, header.end()):
                line += block.count(b"\n", counted, header.start())
                counted = header.start()
                end = min(following.start() if following else len(block), header.end() + LONGEST_ENTRY)
                text = block[header.end() : end].decode(errors="replace").replace("\r", "").rstrip()
                yield LogEntry(line, header[1].decode() if header[1] else None, header[2].decode(), text)
            header = following
        line += block.count(b"\n", counted)


def _blocks(source: Source) -> Iterator[bytes]:
    """The log without its zero bytes, cut between entries, or inside one that is too long to keep."""
    pending = b""
    for chunk in source.chunks():
        pending += chunk.replace(b"\0", b"")
        cut = _last_header(pending)
        if len(pending) - cut > LONGEST_ENTRY + 2 * _LONGEST_HEADER:
            # The next header may have begun in the last bytes.
            cut = len(pending) - _LONGEST_HEADER
        yield pending[:cut]
        pending = pending[cut:]
    yield pending


def _last_header(data: bytes) -> int:
    end = len(data)
    while (end := data.rfind(b"\n[", 0, end)) >= 0:
        if _HEADER.match(data, end + 1):
            return end + 1
    return 0
