"""Reading any kind of schematic, told by its content, and storing changes back in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.errors import FormatError, LimitError
from sbtool.core.files.source import Source
from sbtool.core.gc_pause import CollectorPause
from sbtool.core.values import Value
from sbtool.games.minecraft.formats.detect import parse_file
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.schematics import litematic, mcedit, mcstructure, sponge, structure
from sbtool.games.minecraft.schematics.fields import Fields
from sbtool.games.minecraft.schematics.kinds import kind_of
from sbtool.games.minecraft.schematics.model import Build, Compound, Part, Thing


class _Format(NamedTuple):
    read: Callable[[Fields, bool], Build]
    store: Callable[[Compound, Build, Sequence[Part]], Compound]


_FORMATS = {
    "sponge": _Format(sponge.read, sponge.store),
    "litematic": _Format(litematic.read, litematic.store),
    "structure": _Format(structure.read, structure.store),
    "mcedit": _Format(mcedit.read, mcedit.store),
    "mcstructure": _Format(mcstructure.read, mcstructure.store),
}


class Schematic(NamedTuple):
    file_name: str
    #: sponge, litematic, structure, mcedit or mcstructure.
    kind: str
    build: Build
    #: Empty unless it is whole.
    file: NbtFile
    #: Whether block entities, entities and biomes were read.
    is_whole: bool = True

    @property
    def parts(self) -> Sequence[Part]:
        return self.build.parts

    @property
    def is_numeric(self) -> bool:
        return self.kind == "mcedit"

    def with_parts(self, parts: Sequence[Part]) -> NbtFile:
        """The same file, holding changed copies of its parts. Every other tag is kept."""
        if not self.is_whole:
            raise ValueError("a schematic that was read without its entities would lose them")
        own = [_without_foreign_tags(part, old) for part, old in zip(parts, self.parts, strict=True)]
        root: Value = _FORMATS[self.kind].store(self.file.value, self.build, own)
        return self.file.with_value(root)


def _without_foreign_tags(part: Part, old: Part) -> Part:
    """Have what was not in the file's own lists, such as a rider who is set down, laid out anew."""
    known = {id(thing.stored) for thing in (*old.block_entities, *old.entities)}

    def vetted(things: Sequence[Thing]) -> list[Thing]:
        return [thing if id(thing.stored) in known else thing._replace(stored=None) for thing in things]

    return part._replace(block_entities=vetted(part.block_entities), entities=vetted(part.entities))


def read_schematic(source: Source, with_things: bool = True) -> Schematic:
    """Read a schematic. Without `with_things` only the blocks are read, which is quicker."""
    if source.size > limits.max_inflate():
        hint = "if it is a schematic, raise SBTOOL_MAX_INFLATE_MB"
        raise LimitError(source.name, None, f"larger than {limits.max_inflate() >> 20} MB", hint)
    with CollectorPause():
        return schematic_of(parse_file(source.read_all(), source.name).file, source.name, with_things)


def schematic_of(file: NbtFile, file_name: str, with_things: bool = True) -> Schematic:
    kind = kind_of(file.value)
    if kind is None:
        hint = "these are read: .schem, .litematic, .schematic, .mcstructure, and the .nbt of a structure"
        raise FormatError(file_name, None, "is NBT, but not a schematic", hint)
    build = _FORMATS[kind].read(Fields(file.value, file_name), with_things)
    # Letting go of the tags at once spares the garbage collector a walk through them.
    return Schematic(file_name, kind, build, file if with_things else NbtFile([]), with_things)
