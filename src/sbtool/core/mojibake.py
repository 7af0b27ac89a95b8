"""Noticing UTF-8 that was read in a legacy code page, as `>` in Windows PowerShell 5.1 reads it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Those of consoles, then the one that PowerShell's editor uses in the West.
_SINGLE_BYTE_PAGES = ("cp437", "cp850", "cp852", "cp857", "cp866", "cp775", "cp737", "cp862", "cp1252")
_DOUBLE_BYTE_PAGES = ("cp932", "cp936", "cp949", "cp950")
_BEYOND_ASCII = "[^\0-\x7f]{2,}"
# By chance, many short Greek, Russian and Hebrew words are valid UTF-8 in their own code page.
_PLAIN_WORD = "[Α-ΩА-Я]?[ά-ώа-я]+|[А-Я]+|[א-ת]+"
# So are many pairs of Chinese characters, but then they seldom spell others.
_EAST_ASIAN_WORD = "[\u3000-\ud7a3]{2,}"

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_mojibake(warn: Callable[[str], None]) -> Iterator[None]:
    """Have `warn` hear, once each, of the files with mojibake that are read inside the block."""
    told: set[str] = set()

    def tell(message: str) -> None:
        if message not in told:
            told.add(message)
            warn(message)

    token = _listener.set(tell)
    try:
        yield
    finally:
        _listener.reset(token)


def detect_mojibake(name: str, text: str) -> bool:
    """Tell the listener if this piece of the file `name` looks like mojibake, and say whether it does."""
    tell = _listener.get()
    if tell is None or text.isascii():
        return False
    for seen in dict.fromkeys(re.findall(_BEYOND_ASCII, text)):
        if meant := _intended_text(seen):
            tell(
                f'{name}: "{seen[:30]}" looks like a garbled "{meant[:10]}". In Windows PowerShell, > does'
                " that to text; make the file again with -o"
            )
            return True
    return False


def _intended_text(seen: str) -> str | None:
    if re.fullmatch(_PLAIN_WORD, seen):
        return None
    for page in _SINGLE_BYTE_PAGES + _DOUBLE_BYTE_PAGES:
        try:
            meant = seen.encode(page).decode("utf-8")
        except UnicodeError:
            continue
        if page in _SINGLE_BYTE_PAGES or re.fullmatch(_EAST_ASIAN_WORD, meant):
            return meant
    return None
