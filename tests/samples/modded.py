"""A Starbound install with a mod, and a character and a planet that use it. All assets are made up."""

import json

from examples import blank_records as blank
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from tests.samples.assets import base_files, material, write_asset_pak, write_mod_folder
from tests.samples.starbound import EXAMPLES, HERO_UUID, entity, item, region, write_player, write_world

PLAYER = f"storage/player/{HERO_UUID}.player"
CONTEXT = f"storage/universe/{HERO_UUID}.clientcontext"
PLANET = "storage/universe/120_-45_7_2.world"
PLANET_ID = "CelestialWorld:120:-45:7:2"
BAG_SIZE = 4


def populate(folder):
    game = write_install(folder / "Starbound")
    (folder / "glowing.player").write_bytes((game / PLAYER).read_bytes())


def write_install(game):
    write_asset_pak(game / "assets/packed.pak", game_files(), name="base", priority=-9999)
    write_asset_pak(
        game / "mods/glow.pak", mod_files(), name="Glowworms", friendlyName="Glow Worms", version="1.2"
    )
    write_mod_folder(game / "mods/tweaks", {"/items/diamond.item.patch": [add("/price", 9)]}, name="Tweaks")
    for part in ("player", "universe"):
        (game / "storage" / part).mkdir(parents=True)
    content = character()
    content["statusController"]["ephemeralEffects"].append({"effect": "glowing", "duration": 9.0})
    content["inventory"]["itemBags"]["mainBag"][1] = item("glowworm", 5)
    write_player(game / PLAYER, content)
    write_planet(game / PLANET)
    write_context(game / CONTEXT, PLANET_ID)
    return game


def add(path, value):
    return {"op": "add", "path": path, "value": value}


def game_files():
    recipe = json.loads((EXAMPLES / "lantern/recipes/lantern.recipe").read_bytes())
    items = ["diamond", "flashlight", *(part["item"] for part in recipe["input"])]
    inventory = {"customBarGroups": 2, "customBarIndexes": 3, "itemBags": {"mainBag": {"size": BAG_SIZE}}}
    return {
        **base_files(),
        **{f"/items/{name}.item": {"itemName": name} for name in items},
        "/player.config": {"defaultCodexes": {"avian": []}, "inventory": inventory},
        "/universe_server.config": {"speciesShips": {"avian": []}},
        "/currencies.config": {"money": {}},
        "/system_objects.config": {"anomaly": {}},
        "/instance_worlds.config": {"outpost": {}},
        "/avian.species": {"kind": "avian"},
        "/wet.statuseffect": {"name": "wet"},
        "/rain.weather": {"name": "rain"},
        "/forest.biome": {"name": "forest"},
        "/birds.spawntypes": [{"name": "birds"}],
        "/chest.object": {"objectName": "chest"},
        "/guard.npctype": {"type": "guard"},
        "/hopper.monstertype": {"type": "hopper"},
    }


def mod_files():
    return {
        "/glow/glowworm.item": {"itemName": "glowworm"},
        "/glow/glowing.statuseffect": {"name": "glowing"},
        "/glow/sparks.weather": {"name": "sparks"},
        "/glow/worms.spawntypes": [{"name": "worms"}],
        "/glow/nest.object": {"objectName": "nest"},
        "/glow/glowstone.material": material(4000, "glowstone"),
        "/player.config.patch": [add("/defaultItems", ["glowworm"])],
    }


def character():
    """One that needs nothing but `game_files`."""
    inventory = {
        "currencies": {"money": 10},
        "itemBags": {"mainBag": [item("flashlight"), None, None, None]},
        "customBar": [[[None, None] for _ in range(3)] for _ in range(2)],
        "customBarGroup": 0,
    }
    inventory["customBar"][0][0][0] = {"type": "mainBag", "location": 0}
    content = {
        "uuid": HERO_UUID,
        "identity": {"name": "Hero", "species": "avian", "gender": "female"},
        "modeType": "survival",
        "inventory": inventory,
        "statusController": {
            "ephemeralEffects": [{"effect": "wet", "duration": 1.0}],
            "persistentEffectCategories": {"armor": [{"stat": "protection", "amount": 1.0}, "wet"]},
        },
    }
    return blank.filled(blank.PLAYER, content)


def planet_metadata(weather=("rain",), spawns=("birds",), distributions=(), **parameters):
    biome = {
        "baseName": "forest",
        "mainBlock": 8,
        "spawnProfile": {"spawnTypes": list(spawns)},
        "surfacePlaceables": {"itemDistributions": list(distributions)},
    }
    pool = [{"weight": 1.0, "item": name} for name in weather]
    template = {"worldParameters": {"weatherPool": pool, **parameters}, "regionData": {"biomes": [biome]}}
    return blank.filled(blank.metadata(128, 96), {"playerStart": [5.0, 5.0], "worldTemplate": template})


def ground(entities=None, **columns):
    empty = dict.fromkeys(("background_material", "foreground_mod", "background_mod"), 65535)
    return region(0, 0, entities, **{"foreground_material": 8, **empty, **columns})


def write_planet(path):
    entities = [entity("nest", 3, 4), entity("chest", 6, 4, items=[item("glowworm", 2), item("diamond")])]
    tiles = [4000] * 24 + [8] * 1000
    metadata = planet_metadata(("rain", "sparks"), ("worms", "birds"))
    return write_world(path, [ground(entities, foreground_material=tiles)], metadata)


def write_record(path, record_id, content):
    path.write_bytes(sbvj.encode(Record(record_id, 6, content)))
    return path


def write_context(path, world):
    warps = {key: {"world": world, "target": [5.0, 5.0]} for key in ("reviveWarp", "returnWarp")}
    return write_record(path, "ClientContext", blank.filled(blank.CLIENT_CONTEXT, warps))
