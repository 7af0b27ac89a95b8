"""Reading an NBT file whose dialect is not known.

NBT has no magic number, and the first bytes of one dialect are often a whole empty root in another. So each
dialect is tried, and one that uses up the input wins. Failing that, the one that met the most readable
strings is believed, whether it ended early or in an error: how far a wrong dialect gets says little, since
it jumps by lengths that it misreads.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, LimitError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.tagged.tags import COMPOUND, LIST
from sbtool.core.values import Value
from sbtool.games.minecraft.formats import dialects, packing
from sbtool.games.minecraft.formats.dialects import Dialect
from sbtool.games.minecraft.formats.file import ABSENT, BEDROCK_HEADER, NbtFile, NbtRoot
from sbtool.games.minecraft.formats.reader import Reader

_ORDER = (
    dialects.JAVA,
    dialects.BEDROCK,
    dialects.BEDROCK_VARINT,
    dialects.BEDROCK_VARINT_FIXED_ARRAYS,
    dialects.JAVA_NETWORK,
)
#: The first Pocket Edition versions put something other than NBT after the header.
_VERSIONS_BEFORE_NBT = (1, 2)
_SNIFFED_BYTES = 4096


class NotNbtError(FormatError):
    """The input does not parse, and nothing in it suggests that it ever was NBT."""


class ParsedFile(NamedTuple):
    file: NbtFile
    #: The input after decompression.
    payload: bytes
    warnings: list[str]


class _Attempt(NamedTuple):
    file: NbtFile
    #: Why there is no root, if there is none.
    error: FormatError | None
    #: How many different readable strings were met.
    evidence: int


def may_be_nbt(head: bytes) -> bool:
    """Whether a file that starts with `head` is worth reading whole."""
    start = packing.peek(head, _SNIFFED_BYTES)
    # Text often starts with a line feed or a tab, which are the ids of Compound and List, but has no zero.
    return 0 in start and (start[0] in (COMPOUND, LIST) or _starts_like_header(start))


def parse_file(data: bytes, name: str, dialect: Dialect | None = None) -> ParsedFile:
    """Parse a whole file, detecting its compression, its header and, unless it is given, its dialect."""
    payload, packed_as = packing.unpack(data, name)
    where = name if packed_as.method == "none" else f"{name}: inflated"
    file = _choose(payload, where, _candidates(name, dialect), forced=dialect is not None)
    file = file._replace(packing=packed_as)
    return ParsedFile(file, payload, list(_oddities(file, payload, forced=dialect is not None)))


def value_in_file(path: Path) -> Value:
    """The value of the NBT file at `path`, or None if it cannot be read."""
    with contextlib.suppress(OSError, SbtoolError), Source.open(path) as source:
        return parse_file(source.read_all(), source.name).file.value
    return None


def _candidates(name: str, wanted: Dialect | None) -> list[Dialect]:
    if wanted is not None:
        return [dialect for dialect in _ORDER if dialect.name == wanted.name]
    likeliest = dialects.usual_dialect(name)
    return sorted(_ORDER, key=lambda dialect: dialect != likeliest)


def _choose(payload: bytes, where: str, candidates: list[Dialect], forced: bool) -> NbtFile:
    if payload == ABSENT and dialects.JAVA_NETWORK in candidates:
        return NbtFile([], dialects.JAVA_NETWORK)
    attempts = []
    # The header comes first, since that of version 10 is also an empty compound.
    if dialects.BEDROCK in candidates and _starts_like_header(payload):
        version, length = BEDROCK_HEADER.unpack_from(payload)
        attempt = _attempt(payload, where, dialects.BEDROCK, version)
        if length == len(payload) - BEDROCK_HEADER.size:
            if attempt.error is None:
                return attempt.file
            if version in _VERSIONS_BEFORE_NBT:
                return NbtFile([], dialects.BEDROCK, header_version=version, trailing=payload[-length:])
        if attempt.evidence:
            attempts.append(attempt)
    several_roots = None
    for dialect in candidates:
        if several_roots and several_roots.dialect.name == dialect.name:
            continue
        attempt = _attempt(payload, where, dialect)
        if attempt.error is None and not attempt.file.trailing:
            if len(attempt.file.roots) == 1:
                return attempt.file
            several_roots = several_roots or attempt.file
        attempts.append(attempt)
    return several_roots or _most_believable(attempts, where, forced)


def _most_believable(attempts: list[_Attempt], where: str, forced: bool) -> NbtFile:
    best = max(attempts, key=lambda attempt: attempt.evidence)
    if best.error is None and (best.evidence or forced):
        return best.file
    if best.error is None:
        problem = f"not NBT: it starts like an empty root, and {len(best.file.trailing)} other bytes follow"
        raise NotNbtError(where, 0, problem, "if it is NBT, name its dialect with --dialect")
    if best.evidence or forced:
        raise best.error
    raise NotNbtError(where, best.error.offset, f"not NBT in any dialect: {best.error.problem}")


def _attempt(payload: bytes, where: str, dialect: Dialect, header_version: int | None = None) -> _Attempt:
    end = 0 if header_version is None else BEDROCK_HEADER.size
    reader = Reader(payload, where, dialect, end)
    roots: list[NbtRoot] = []
    failure = None
    try:
        while not roots or (end < len(payload) and payload[end] in (COMPOUND, LIST)):
            roots.append(NbtRoot(*reader.read_root()))
            end = reader.offset
    except LimitError:
        # No wrong dialect nests that deep by chance.
        raise
    except FormatError as error:
        failure = error
    # An empty root with nothing sound after it is most likely the start of a file in another dialect.
    is_short = failure is not None and roots and not any(root.value for root in roots)
    file = NbtFile(roots, dialect, header_version=header_version, trailing=payload[end:])
    return _Attempt(file, None if roots else failure, 0 if is_short else _evidence(reader))


def _evidence(reader: Reader) -> int:
    return sum(raw.isascii() and text.isprintable() for raw, text in reader.strings.items() if raw)


def _starts_like_header(payload: bytes) -> bool:
    if len(payload) <= BEDROCK_HEADER.size:
        return False
    version, length = BEDROCK_HEADER.unpack_from(payload)
    is_followed = payload[BEDROCK_HEADER.size] in (COMPOUND, LIST) or version in _VERSIONS_BEFORE_NBT
    return length == len(payload) - BEDROCK_HEADER.size or (version < 256 and length > 0 and is_followed)


def _oddities(file: NbtFile, payload: bytes, forced: bool) -> Iterator[str]:
    if not file.roots and file.trailing:
        yield f"storage version {file.header_version} has no NBT after its header; the bytes are kept"
    elif file.trailing:
        yield f"{len(file.trailing)} trailing bytes follow the last root; they are kept"
    if file.packing.trailing:
        yield f"{len(file.packing.trailing)} trailing bytes follow the compressed data; they are kept"
    if file.header_version is not None:
        claimed, actual = BEDROCK_HEADER.unpack_from(payload)[1], len(payload) - BEDROCK_HEADER.size
        if claimed != actual:
            yield f"the header claims {claimed} bytes and {actual} follow; writing the file corrects it"
    if len(payload) < 4 and not forced:
        yield f"this is empty {file.dialect.name} NBT, or else the start of a file that was cut short"
