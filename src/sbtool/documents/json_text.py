"""The plain JSON files that every game keeps beside its saves: settings, lists and statistics."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.json.write import iter_json
from sbtool.core.text import first_character, leading_text, may_be_json
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.findings import Finding
from sbtool.documents.foreign import blame_the_typing
from sbtool.documents.game_files import GameFiles, files_of_games

if TYPE_CHECKING:
    from sbtool.documents.tree import ValueTree

#: What the games and their mods call JSON. Other kinds of file have some of these names too.
_SUFFIXES = (
    ".activeitem", ".animation", ".augment", ".back", ".beamaxe", ".behavior", ".biome", ".chest",
    ".cinematic", ".codex", ".collection", ".combofinisher", ".config", ".consumable", ".currency",
    ".cursor", ".damage", ".dance", ".dungeon", ".effectsource", ".flashlight", ".frames", ".functions",
    ".harvestingtool", ".head", ".inspectiontool", ".instrument", ".item", ".itemdescription", ".legs",
    ".liqitem", ".liquid", ".material", ".matitem", ".matmod", ".mcmeta", ".metadata", ".miningtool",
    ".modinfo", ".monsterpart", ".monsterskill", ".monstertype", ".npctype", ".object", ".painttool",
    ".parallax", ".particle", ".particlesource", ".patch", ".projectile", ".questtemplate", ".raceeffect",
    ".radiomessages", ".recipe", ".spawntypes", ".species", ".stagehand", ".statuseffect", ".structure",
    ".tech", ".tenant", ".terrain", ".thrownitem", ".tillingtool", ".tooltip", ".treasurechests",
    ".treasurepools", ".unlock", ".vehicle", ".weaponability", ".weather", ".wiretool",
)  # fmt: skip
#: Texts that may start like JSON, and need not be it.
_OTHER_LANGUAGES = (
    ".cfg", ".conf", ".hjson", ".ini", ".js", ".json5", ".jsonc", ".jsonl", ".log", ".lua", ".md",
    ".ndjson", ".rtf", ".snbt", ".toml", ".ts", ".yaml", ".yml", ".zs",
)  # fmt: skip
_KEYS_SHOWN = 12
# Left for `re` to compile when first needed.
_JSON_START = r"(?s)(?:[\s\[]|//[^\n]*|/\*.*?\*/)*+\{"


class JsonDocument(Document):
    description = "JSON file"
    reader = "dump"
    format = "json"
    source: Source

    def __init__(self, source: Source) -> None:
        from sbtool.core.json.read import read_json

        super().__init__(source.name, source)
        self.value = read_json(source)

    def summary(self) -> dict[str, Value]:
        keys = list(self.value)[:_KEYS_SHOWN] if isinstance(self.value, dict) else None
        return {"entries": len(self.value) if isinstance(self.value, dict | list) else None, "keys": keys}

    def dump(self) -> Iterator[bytes]:
        return iter_json(self.value)

    def value_tree(self) -> ValueTree:
        from sbtool.documents.json_tree import JsonTree

        return JsonTree(self.value, self.source.read_all(), self._findings)

    def check(self) -> Iterator[Finding]:
        yield from super().check()
        yield from self._findings(self.value)

    def _findings(self, value: Value) -> list[Finding]:
        """What the games say of `value` as the content of this file."""
        rules = (game.json_rules(self.name, self.value) for game in files_of_games())
        return [finding for each in rules if each for finding in each(value)]


def starts_like_json(source: Source) -> bool:
    """Whether an object opens the text. A bracket or comment may start a log, an .ini or a script too."""
    return re.match(_JSON_START, leading_text(source)) is not None


class JsonFiles(GameFiles):
    def recognise(self, source: Source) -> Document | None:
        if source.suffix == ".snbt" or not may_be_json(source):
            return None
        try:
            return JsonDocument(source)
        except FormatError:
            return None

    def explain_damage(self, source: Source) -> None:
        if not _is_meant_as_json(source):
            return
        try:
            JsonDocument(source)
        except FormatError as error:
            raise blame_the_typing(error, source) from None


def _is_meant_as_json(source: Source) -> bool:
    if source.suffix == ".json" or os.path.basename(source.name) in ("_metadata", ".metadata"):
        return True
    if source.suffix in _SUFFIXES:
        # A crash leaves zeros, and a modder nothing, or a text without its first brace.
        return may_be_json(source) or first_character(source) in ("", '"', "\0")
    return source.suffix not in _OTHER_LANGUAGES and starts_like_json(source)
