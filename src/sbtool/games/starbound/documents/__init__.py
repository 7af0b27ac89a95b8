"""Starbound's files, which all start with a magic number."""

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.documents.base import Document

_MAGIC_STARTS = (b"SB", b"BTreeDB5")
_SUFFIXES = (
    ".world",
    ".shipworld",
    ".tempworld",
    ".chunks",
    ".player",
    ".clientcontext",
    ".system",
    ".pak",
    ".modpak",
)


def recognise(source: Source) -> Document | None:
    if not source.head(8).startswith(_MAGIC_STARTS):
        return None
    # The files of the other games pass through here too, and need none of this.
    from sbtool.games.starbound.documents.opening import document_for

    return document_for(source)


def explain_damage(source: Source) -> None:
    """Also knows the names of the game's own spare copies, such as `a.world.1387816918356.fail`."""
    name = source.name.lower()
    is_spare = source.suffix == ".fail" or source.suffix.startswith(".bak")
    for suffix in _SUFFIXES:
        if name.endswith(suffix) or (is_spare and f"{suffix}." in name):
            start = f"it starts with {source.head(8).hex(' ')}" if source.size else "the file is empty"
            raise FormatError(
                source.name, 0, f"not a Starbound {suffix} file, or its header is lost ({start})"
            )
