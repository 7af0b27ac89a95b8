"""What can be wrong with NBT that parses, and with the layout of a region."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sbtool.core.binary.mutf8 import RawString
from sbtool.core.errors import FormatError
from sbtool.core.pathtext import format_path
from sbtool.core.tagged.tags import ShadowedKey, children_of
from sbtool.core.values import Value, dig
from sbtool.core.wording import join_present, position_text
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import Steps
from sbtool.games.minecraft.formats.chunks import CustomCompressionError
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import HEADER_SIZE, SECTOR, Region, slot_of

SHORT_LENGTH = "its length is one byte too small, but the data is whole"

_RESTORE_CHUNK = "`sbtool repair FILE -o OUT --from BACKUP` replaces it; otherwise the game generates it anew"
_ODD_TYPES = (RawString, ShadowedKey)
# What Java's decoder takes, with NUL and overlong forms.
_JAVA_TEXT = rb"(?:[\x00-\x7f]|[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2})*+"


def check_values(value: Value, bedrock: bool, place: str = "") -> Iterator[Finding]:
    """Repeated keys, and strings that are not text."""
    for steps, text in _odd_strings(value, ()):
        where = join_present(": ", place, format_path(steps))
        if not isinstance(text, RawString):
            yield Finding("note", where, "the key comes more than once, and the game uses the last")
        elif bedrock or re.fullmatch(_JAVA_TEXT, text.raw):
            yield Finding("note", where, "the string is not in the usual encoding; its bytes are kept")
        else:
            problem = "the string is not modified UTF-8, so the game will not load this"
            yield Finding("fault", where, problem, "set the string again, which stores it properly")


def check_layout(region: Region) -> Iterator[Finding]:
    size = region.source.size
    if 0 < size < HEADER_SIZE:
        problem = f"the header is cut short: needs {HEADER_SIZE} bytes, {size} left"
        yield Finding("fault", "", problem, "restore the region from a backup")
    elif size % SECTOR:
        yield Finding("note", "", "the last sector is not padded, as when the game is not closed cleanly")
    owners: dict[int, int] = {}
    for slot in filter(region.leads_to_chunk, region.locations):
        span = region.locations[slot].span
        for other in sorted({owners[sector] for sector in span if sector in owners}):
            problem = f"shares sectors with {region.grid.label(other)}, so saving one will damage the other"
            advice = "dump the region with --format typed and encode it again, which lays it out anew"
            yield Finding("fault", region.grid.label(slot), problem, advice)
        owners.update(dict.fromkeys(span, slot))


def check_chunk(region: Region, slot: int, chunk: NbtFile) -> Iterator[Finding]:
    place = region.grid.label(slot)
    if slot in region.short_slots:
        yield Finding("note", place, SHORT_LENGTH)
    if chunk.trailing:
        yield Finding("note", place, f"{len(chunk.trailing)} trailing bytes follow its root")
    claimed = _own_position(chunk.value)
    if claimed and slot_of(*claimed) != slot:
        yield Finding("fault", place, f"holds the data of chunk {position_text(claimed)}", _RESTORE_CHUNK)
    yield from check_values(chunk.value, bedrock=False, place=place)


def chunk_finding(error: FormatError, file_name: str) -> Finding:
    finding = Finding.from_error(error, file_name)
    if isinstance(error, CustomCompressionError):
        return finding._replace(severity="note")
    return finding._replace(advice=finding.advice or _RESTORE_CHUNK)


def _own_position(root: Value) -> tuple[int, int] | None:
    level = root.get("Level", root)
    x, z = dig(level, "xPos"), dig(level, "zPos")
    return (x, z) if isinstance(x, int) and isinstance(z, int) else None


def _odd_strings(value: Value, steps: Steps) -> Iterator[tuple[Steps, str]]:
    if not isinstance(value, dict | list):
        return
    for step, child in children_of(value):
        if type(step) in _ODD_TYPES:
            yield (*steps, step), step
        if type(child) is RawString:
            yield (*steps, step), child
        elif type(child) in (dict, list):
            yield from _odd_strings(child, (*steps, step))
