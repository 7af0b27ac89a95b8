"""Blocks, biomes and entities as people type them: `stone`, `somemod:*`, `oak_log[axis=y]`, `35:14`."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from sbtool.core.errors import UsageError
from sbtool.core.values import Byte
from sbtool.core.wording import first_few
from sbtool.games.minecraft.schematics.model import AIR, VOID, Block

NUMERIC_AIR = Block("0:0")
NUMERIC_HINT = "before 1.13 a block is a number: give ID or ID:DATA, such as 56 for diamond ore"

_VANILLA = "minecraft:"
_STATE = re.compile(r"([^\[\]{},=\s]+)\s*(?:\[([^\[\]]*)\])?")
_NUMBERS = re.compile(r"([0-9]{1,9})(?::([0-9]{1,9}|\*))?")
_NAME = re.compile(r"(?:[a-z0-9_.-]+:)?[a-z0-9_./-]+")
_PROPERTY = re.compile(r"\s*([a-z0-9_:]+)\s*=\s*([a-z0-9_]+)\s*")
_NAMES_SHOWN = 4
_LARGEST_ID, _LARGEST_DATA = 4095, 15


class _Wanted(NamedTuple):
    glob: str
    properties: Mapping[str, str]


class BlockPattern:
    """Passes a block that any of `texts` fits; without any, every block.

    With `in_part`, a plain word fits every name that contains it.
    """

    def __init__(self, texts: Sequence[str], in_part: bool = False) -> None:
        self.texts = texts
        self._wanted = [_wanted(text, in_part) for text in texts]
        self._answers: dict[tuple[Block, str | None], bool] = {}

    @property
    def has_properties(self) -> bool:
        return any(wanted.properties for wanted in self._wanted)

    def passes_over_numbers(self, numeric_names: Mapping[int, str]) -> bool:
        """Whether it has a part that no numeric block can fit."""
        return self.has_properties or (self._has_names and not numeric_names)

    @cached_property
    def _has_names(self) -> bool:
        return any(re.search("[a-z]", glob) and glob != "air" for glob in self._paths())

    @property
    def names_air(self) -> bool:
        """Whether air was asked for in so many words."""
        typed = {text.strip().lower().removeprefix(_VANILLA) for text in self.texts}
        return not typed.isdisjoint({"air", "cave_air", "void_air", "0", "0:0"})

    def fits(self, block: Block, numeric_names: Mapping[int, str]) -> bool:
        if not self._wanted:
            return block != VOID
        key = block, registered_name(block.name, numeric_names)
        if key not in self._answers:
            self._answers[key] = block != VOID and self._any_fits(*key)
        return self._answers[key]

    def undecided(self, palette: Iterable[Block]) -> set[str]:
        """The blocks without properties that might fit, if they stand for a default state that is not known.

        One of the game's own is taken to have no state, unless the pattern gives its very name.
        """
        asking = [wanted.glob for wanted in self._wanted if wanted.properties]
        return {
            block.name
            for block in palette
            for glob in asking
            if not block.properties
            and name_fits(block.name, glob)
            and not (block.name.startswith(_VANILLA) and "*" in glob)
            and not (block.is_empty or self.fits(block, {}))
        }

    def _paths(self) -> list[str]:
        return [wanted.glob.removeprefix(_VANILLA) for wanted in self._wanted]

    def _any_fits(self, block: Block, registered: str | None) -> bool:
        state = {(key, str(value).lower()) for key, value in block.properties}
        # Bedrock stores a flag as a Byte, and its commands take it as true or false.
        state |= {
            (key, str(bool(value)).lower()) for key, value in block.properties if isinstance(value, Byte)
        }
        return any(
            any(name_fits(name, wanted.glob) for name in (block.name, registered) if name)
            and state.issuperset(wanted.properties.items())
            for wanted in self._wanted
        )


def defaults_hint(undecided: Iterable[str]) -> str:
    return (
        "from 26.3 a block in its default state is stored without properties, and sbtool knows no "
        f"defaults for {first_few(sorted(undecided), _NAMES_SHOWN)}; the name without [...] takes every state"
    )


def name_fits(name: str, glob: str) -> bool:
    """The whole name, in any case. `minecraft:` may be left out on either side."""
    name, glob = name.lower(), glob.lower()
    if _NUMBERS.fullmatch(name):
        return fnmatch.fnmatchcase(name, glob)
    full = name if ":" in name else _VANILLA + name
    return fnmatch.fnmatchcase(full, glob) or (":" not in glob and fnmatch.fnmatchcase(full, _VANILLA + glob))


def registered_name(name: str, numeric_names: Mapping[int, str]) -> str | None:
    """What the world calls a numeric block."""
    number = name.partition(":")[0]
    if not (number.isascii() and number.isdigit() and _NUMBERS.fullmatch(name)):
        return None
    return AIR.name if number == "0" else numeric_names.get(int(number))


def full_name(text: str, what: str) -> str:
    """A name that the game can read, with its namespace."""
    name = text.strip().lower()
    if not _NAME.fullmatch(name):
        raise UsageError(f"{text!r} is not the name of one {what}", "a name looks like minecraft:stone")
    return name if ":" in name else _VANILLA + name


class NewBlock:
    """The block to put, for chunks with names and for those with numbers."""

    def __init__(self, text: str) -> None:
        self._text = text
        name, properties = _split(text)
        self._numeric = self._named = None
        if (numbers := _NUMBERS.fullmatch(name)) and numbers[2] != "*":
            number, data = int(numbers[1]), int(numbers[2] or 0)
            if number > _LARGEST_ID or data > _LARGEST_DATA or properties:
                raise UsageError(
                    f"{text}: an id goes up to {_LARGEST_ID}, and its data up to {_LARGEST_DATA}"
                )
            self._numeric = Block(f"{number}:{data}")
        else:
            self._named = Block.of(full_name(name, "block"), dict(properties))

    def for_chunk(self, is_numeric: bool, numeric_names: Mapping[int, str], where: str) -> Block:
        if not is_numeric:
            if self._named is None and self._numeric != NUMERIC_AIR:
                raise UsageError(f"{where}: its blocks have names, and {self._text} is a number")
            return self._named or AIR
        if self._numeric:
            if numeric_names and not registered_name(self._numeric.name, numeric_names):
                hint = "the game would take it for air; NEW may be a name, such as stone"
                raise UsageError(f"{where}: the world lists no block {self._text}", hint)
            return self._numeric
        assert self._named
        numbers = {name.lower(): number for number, name in numeric_names.items()} | {AIR.name: 0}
        if not 0 <= numbers.get(self._named.name, -1) <= _LARGEST_ID or self._named.properties:
            raise UsageError(f"{where}: has no number for {self._text}", NUMERIC_HINT)
        return Block(f"{numbers[self._named.name]}:0")


def _wanted(text: str, in_part: bool) -> _Wanted:
    name, properties = _split(text)
    if numbers := _NUMBERS.fullmatch(name):
        return _Wanted(
            f"{int(numbers[1])}:{'*' if numbers[2] in (None, '*') else int(numbers[2])}", properties
        )
    is_word = not any(mark in name for mark in ":*?") and name != "air"
    return _Wanted(f"*:*{name}*" if in_part and is_word else name, properties)


def _split(text: str) -> tuple[str, dict[str, str]]:
    match = _STATE.fullmatch(text.strip().lower())
    pairs = [_PROPERTY.fullmatch(pair) for pair in (match[2] or "").split(",") if pair] if match else []
    if match is None or None in pairs:
        raise UsageError(
            f"{text!r} is not a block", "write one as stone, oak_log[axis=y], somemod:* or 35:14"
        )
    return match[1], {pair[1]: pair[2] for pair in pairs if pair}
