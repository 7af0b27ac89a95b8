"""Starbound files: the examples, a character, a star map, and builders for worlds of any shape."""

import shutil

from examples import blank_records as blank
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.json.write import dumps
from sbtool.games.starbound.formats import celestial, sbvj
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.btree.writer import Shape, write_database
from sbtool.games.starbound.formats.records import Record, encode_record
from sbtool.games.starbound.formats.world.build import build_world
from sbtool.games.starbound.formats.world.tile_layouts import LAYOUTS, field_names
from tests.support import PROJECT

EXAMPLES = PROJECT / "examples"
HERO_UUID = "0123456789abcdef0123456789abcdef"


def populate(folder):
    for name in ("garden.world", "lantern.pak"):
        shutil.copy(EXAMPLES / name, folder)
    shutil.copytree(EXAMPLES / "lantern", folder / "lantern")
    write_player(folder / "hero.player")
    write_universe(folder / "universe.chunks")


def item(name, count=1):
    return {"id": "Item", "version": 8, "content": {"name": name, "count": count, "parameters": {}}}


def player_content(name="Hero", uuid=HERO_UUID):
    content = {
        "uuid": uuid,
        "identity": {"name": name, "species": "avian", "gender": "female"},
        "modeType": "survival",
        "log": {"playTime": 36600.0, "deathCount": 3},
        "inventory": {
            "currencies": {"money": 1250},
            "itemBags": {"mainBag": [item("flashlight"), None, item("diamond", 3)]},
        },
        "shipUpgrades": {"shipLevel": 3, "maxFuel": 1000},
        "quests": {"seed": -8412272446746742678, "worldId": f"ClientShipWorld:{uuid}"},
    }
    return blank.filled(blank.PLAYER, content)


def write_player(path, content=None):
    path.write_bytes(sbvj.encode(Record("PlayerEntity", 31, content or player_content())))
    return path


def client_context(**members):
    return Record("ClientContext", 6, blank.filled(blank.CLIENT_CONTEXT, members))


def write_pairs(path, pairs, name="World4", key_size=5, block_size=2048):
    write_database(
        Destination(path, force=True), Shape(name, key_size, block_size), sorted(dict(pairs).items())
    )
    return path


def read_pairs(path):
    with Source.open(path) as source:
        return {key: value for key, value, _ in BTree(source).pairs()}


def entity(name, x, y, unique_id=None, **more):
    content = {"name": name, "tilePosition": [x, y], "uniqueId": unique_id, **more}
    whole = blank.filled(blank.CONTAINER if "items" in more else blank.OBJECT, content)
    return {"id": "ObjectEntity", "version": 9, "content": whole}


def region(x, y, entities=None, version=418, **columns):
    """An entry of a dump's `regions`, whose tile fields are 0 unless given."""
    tiles = dict.fromkeys(field_names(LAYOUTS[version]), 0) | columns
    return {"x": x, "y": y, "tile_version": version, "tiles": tiles, "entities": entities}


def write_world(path, regions, content=None, width=128, height=96):
    """`content` is what matters of the metadata. The rest of what the game demands is filled in."""
    whole = blank.filled(blank.metadata(width, height), content or {})
    metadata = {"id": "WorldMetadata", "version": 26, "content": whole}
    dump = {"width": width, "height": height, "metadata": metadata, "regions": regions}
    build_world(Source.from_bytes(dumps(dump), "dump"), Destination(path, force=True))
    return path


def write_settings(path, time=1):
    """A universe.dat."""
    content = {"uuid": "5e" * 16, "flags": ["outpost_mission1"], "time": float(time)}
    path.write_bytes(sbvj.encode(Record("UniverseSettings", 5, content)))
    return path


def write_universe(path):
    def body(location, name, planet=0, satellite=0, ground=None, **parameters):
        visitable = ground and {"typeName": ground[0], "threatLevel": ground[1], "sizeName": "small"}
        coordinate = {"location": location, "planet": planet, "satellite": satellite}
        return {
            "coordinate": coordinate,
            "name": name,
            "parameters": parameters,
            "visitableParameters": visitable,
        }

    larch, ember = [120, -45, 7], [130, -20, -9]
    garden = body(larch, "Larch Hollow ^green;I^white;", 2, ground=("garden", 1.0))
    giant = body(ember, "Ember ^green;I^white;", 5, worldType="GasGiant")
    moon = body(ember, "Ember ^green;I^white; - a", 5, 1, ground=("magma", 6.0))
    chunk = {
        "chunkIndex": [2, -1],
        "systemParameters": [
            [larch, body(larch, "Larch Hollow", typeName="whitestar", spaceThreatLevel=2)],
            [ember, body(ember, "Ember", typeName="redstar", spaceThreatLevel=6)],
        ],
        "systemObjects": [
            [larch, [[2, {"parameters": garden, "satellites": []}]]],
            [ember, [[5, {"parameters": giant, "satellites": [[1, moon]]}]]],
        ],
    }
    value = compress(encode_record(Record("CelestialChunk", 12, chunk)))
    return write_pairs(path, {celestial.chunk_key(2, -1): value}, "Celestial2", 32)
