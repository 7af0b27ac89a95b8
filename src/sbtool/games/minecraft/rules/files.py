"""A file of NBT: what it holds, and how it must be stored under its name."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.errors import FormatError, LimitError
from sbtool.core.values import Value, dig
from sbtool.core.wording import position_text
from sbtool.documents.findings import Finding
from sbtool.games.minecraft.formats.chunks import COMPRESSION_NAMES, may_be_chunk
from sbtool.games.minecraft.formats.dialects import BEDROCK, JAVA
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import external_position
from sbtool.games.minecraft.rules.entities import player_findings
from sbtool.games.minecraft.rules.strings import string_findings
from sbtool.games.minecraft.schematics.kinds import KINDS_BY_SUFFIX, kind_of

LEVEL_NAME = re.compile(r"level\.dat(_old)?", re.IGNORECASE)
PLAYER_NAME = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\.dat(_old)?")
PLAYER_FOLDERS = (("playerdata",), ("players", "data"))


def file_findings(file: NbtFile, path: Path) -> Iterator[Finding]:
    yield from storage_findings(file, path)
    yield from value_findings(file, path)


def is_player_file(path: Path) -> bool:
    folders = path.absolute().parent.parts
    return bool(PLAYER_NAME.fullmatch(path.name)) and any(folders[-len(f) :] == f for f in PLAYER_FOLDERS)


def storage_findings(file: NbtFile, path: Path) -> Iterator[Finding]:
    """Judge how a file is stored. The game goes by its name, and does not look."""
    is_level, method = LEVEL_NAME.fullmatch(path.name), file.packing.method
    if is_level and file.dialect == BEDROCK and "Data" not in _members(file.value):
        if file.header_version is None or method != "none":
            yield Finding("note", "", "Bedrock writes its level.dat uncompressed and with a header")
    elif is_level or is_player_file(path):
        if file.roots and file.dialect != JAVA:
            advice = "rewrite it with `sbtool nbt convert --to java`"
            yield Finding(
                "fault", "", f"is {file.dialect.name} NBT, which the game does not read here", advice
            )
        elif file.dialect == JAVA and method != "gzip":
            problem = f"the game reads a {'level.dat' if is_level else 'player'} only if it is gzip"
            yield Finding("fault", "", problem, "rewrite it with `sbtool nbt convert --compression gzip`")
    elif position := external_position(path.name):
        yield from _external_findings(file, path, position)


def value_findings(file: NbtFile, path: Path) -> Iterator[Finding]:
    value = file.value
    yield from string_findings(value, file.dialect.bedrock)
    if file.dialect == JAVA:
        if may_be_chunk(value):
            from sbtool.games.minecraft.rules.chunks import terrain_findings

            yield from terrain_findings(value)
        yield from player_findings(value)
        is_read_as_level = LEVEL_NAME.fullmatch(path.name) and file.packing.method == "gzip"
        if is_read_as_level and not isinstance(dig(file.roots[0].value, "Data"), dict):
            yield Finding("fault", "", "has no compound `Data`, so the game cannot open the world")
    kind = kind_of(value)
    if kind == "structure":
        yield from _structure_findings(value)
    elif kind:
        yield from _schematic_findings(file, path)


def _members(value: Value) -> dict[str, Value]:
    return value if isinstance(value, dict) else {}


def _external_findings(file: NbtFile, path: Path, position: tuple[int, int]) -> Iterator[Finding]:
    from sbtool.games.minecraft.formats.region_scan import POI, whereabouts
    from sbtool.games.minecraft.formats.region_write import regions_using

    content, claimed = whereabouts(file.value)
    if claimed and content != POI and claimed != position:
        yield Finding("fault", "", f"holds the data of chunk {position_text(claimed)}, against its name")
    for region, compression_id in regions_using(path) if path.is_file() else ():
        method = COMPRESSION_NAMES[compression_id]
        if method != file.packing.method or file.dialect != JAVA:
            problem = f"{region.name} reads this chunk as java NBT with the compression {method}"
            yield Finding(
                "fault", "", problem, f"rewrite it with `sbtool nbt convert --compression {method}`"
            )


def _structure_findings(root: dict[str, Value]) -> Iterator[Finding]:
    """Judge a structure's states, without numpy, since modpacks have thousands of these files."""
    palettes = root["palettes"] if isinstance(root.get("palettes"), list) else [root.get("palette")]
    entries = min((len(palette) for palette in palettes if isinstance(palette, list)), default=None)
    if entries is None or not isinstance(root["blocks"], list):
        return
    for index, block in enumerate(root["blocks"]):
        state = block.get("state") if isinstance(block, dict) else None
        if isinstance(state, int) and not 0 <= state < entries:
            problem = f"is {state}, past the end of its palette of {entries}, so the block is lost"
            yield Finding("fault", f"blocks[{index}].state", problem)
            return


def _schematic_findings(file: NbtFile, path: Path) -> Iterator[Finding]:
    from sbtool.games.minecraft.schematics.files import schematic_of

    try:
        schematic_of(file, path.name, with_things=False)
    except FormatError as error:
        # Mods keep other things under the same keys.
        is_sure = path.suffix.lower() in KINDS_BY_SUFFIX and not isinstance(error, LimitError)
        yield Finding("fault" if is_sure else "note", "", f"its blocks cannot be read: {error.problem}")
