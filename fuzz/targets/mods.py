"""Starbound's mods: the game's JSON grammar, patches and metadata, and saves that are held against them."""

from pathlib import Path

from fuzz.harness import Finding, Outcome
from fuzz.layers import as_text, cases
from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.assets.engine import VANILLA
from sbtool.games.starbound.formats.assets.game_json import parse_asset
from sbtool.games.starbound.formats.assets.grammar import parse_exactly
from tests.samples import modded
from tests.samples.assets import write_mod_folder

ASSET = (
    b'\xef\xbb\xbf// a\r\n{"a": [1., -2.5e3, 7, "x\\u00e9\\ud83d\\ude00\n//"],'
    b' /* b */ "b": {"c:": null, "d": true}}'
)
PATCH = [
    [{"op": "test", "path": "/inventory", "inverse": False}, modded.add("/list", [1, {"a": [2]}])],
    [{"op": "merge", "path": "/list", "search": {"a": [2]}, "value": {"b": 1}}, "/avian.species"],
    [{"op": "move", "from": "/list", "search": 1, "path": "/inventory/customBarGroups"}],
    [{"op": "copy", "from": "/inventory/itemBags/mainBag", "path": "/inventory/itemBags/a~1b"}],
]
FILES = {
    "/player.config.patch": PATCH,
    "/all.patchlist": [{"paths": ["/player.config"], "patches": [{"a": None}, "/player.config.patch"]}],
    "/a.recipe": {"input": [["diamond", 1], {"item": "x"}], "output": "chest"},
    "/a.spawntypes": [{"name": "birds"}],
    "/a.material": {"materialId": 8, "materialName": "a"},
}
WITH_MOD = [
    f"{command} --assets Starbound --assets fuzzed --engine {engine}"
    for command in (
        "mods check --json",
        "mods show /player.config --json",
        f"check Starbound/{modded.PLAYER}",
    )
    for engine in ("vanilla", "openstarbound")
]
WITH_SAVE = [
    f"{command} --assets Starbound --without Glowworms"
    for command in ("check FILE", "mods used FILE --json", "mods clean FILE -o out/cleaned")
]


def parsers_agree(file):
    def outcome(parse):
        try:
            return repr(parse(file.read_bytes(), "file", VANILLA))
        except FormatError as error:
            return str(error)

    if outcome(parse_asset) != outcome(parse_exactly):
        raise Finding("the fast parser and the exact one disagree")
    return Outcome(0, b"", "")


def make_cases():
    Path("asset.config").write_bytes(ASSET)
    mod = write_mod_folder(
        Path("fuzzed"), FILES, name="fuzzed", priority=1, requires=["base"], includes=["x"]
    )
    return [
        *cases("asset.config", [parsers_agree]),
        *(case for file in sorted(mod.iterdir()) for case in cases(file, WITH_MOD)),
        *cases("Starbound/mods/glow.pak", ["mods check Starbound --json", "mods list Starbound --json"]),
        *cases(f"Starbound/{modded.PLAYER}", WITH_SAVE, as_text("sbvj decode", "sbvj encode")),
        *cases(f"Starbound/{modded.PLANET}", WITH_SAVE, as_text("world dump", "world build")),
    ]
