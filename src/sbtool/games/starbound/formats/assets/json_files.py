"""Which of a mod's files are JSON. Mods invent extensions, so an unknown one goes by its content."""

from __future__ import annotations

import re
from collections.abc import Callable

from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.assets.engine import VANILLA
from sbtool.games.starbound.formats.assets.game_json import parse_asset

_ITEMS = """item liqitem matitem miningtool flashlight wiretool beamaxe tillingtool painttool harvestingtool
head chest legs back currency consumable blueprint inspectiontool instrument thrownitem unlock activeitem
augment"""
_OTHER_JSON = """achievement aimission animation behavior biome bush cinematic codex collection config
configfunctions cursor damage dance dungeon effectsource event frames functions 2functions grass json
karstcave liquid material matmod modularfoliage modularstem monstercolors monsterpart monsterskill monstertype
namesource nodes npctype object parallax particle patch patchlist projectile questtemplate radiomessages
recipe ridgeblocks spawntypes species stagehand statuseffect structure tech tenant terrain tooltip
treasurechests treasurepools vehicle weaponability weather wormcave"""
_NO_JSON = """abc ase aseprite bat bmp c cpp cs css dll exe frag gif h htm html ini java jpeg jpg js log lua
md modpak mp3 ogg otf pak pdn png ps1 psd py rar sh tmx ts ttf txt vert wav woff woff2 xcf xml yaml yml zip
7z metadata"""

ITEM_EXTENSIONS = tuple(_ITEMS.split())
_ALWAYS = frozenset([*ITEM_EXTENSIONS, *_OTHER_JSON.split(), *(f"patch{digit}" for digit in range(10))])
_NEVER = frozenset(_NO_JSON.split())
#: Endings by which modders switch a file off.
_SET_ASIDE = re.compile(r"(?:bak\d*|backup|old|orig|off|disabled?|unused|tmp)")
_JSON_START = re.compile(rb"(?:\xef\xbb\xbf|[\s\[]|//[^\n]*|/\*.*?\*/)*+\{", re.DOTALL)


def extension_of(path: str) -> str:
    _, dot, extension = path.rpartition(".")
    return extension.lower() if dot and "/" not in extension else ""


def may_be_json(path: str) -> bool:
    extension = extension_of(path)
    return bool(extension) and extension not in _NEVER


def is_json(path: str, data: bytes) -> bool:
    return extension_of(path) in _ALWAYS or (may_be_json(path) and _JSON_START.match(data) is not None)


def is_set_aside(path: str) -> bool:
    return _SET_ASIDE.fullmatch(extension_of(path)) is not None


def rejection_of(path: str, read: Callable[[], bytes]) -> FormatError | None:
    """Why Starbound 1.4.4 cannot parse a file that it may be asked to."""
    if may_be_json(path) and not is_set_aside(path) and is_json(path, data := read()):
        try:
            parse_asset(data, path, VANILLA)
        except FormatError as error:
            return error
    return None
