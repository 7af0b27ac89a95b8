"""Each input by its name. A `factor` of 1 gives the usual size, and 0 the least that the commands work on."""

import json
import os
import shutil

import numpy as np

from benchmarks import inputs
from sbtool.core.tagged import tags
from sbtool.core.values import Byte, Long
from sbtool.games.minecraft.schematics.converting import converted
from sbtool.games.minecraft.schematics.model import Build, Part, Thing
from sbtool.games.starbound.formats import celestial
from sbtool.games.starmade.formats import parts
from tests.samples import assets, bedrock, minecraft, modded, saves, schematics, starbound, starmade
from tests.samples import minecraft_worlds as java

MAKERS = {}


def makes(name):
    return lambda make: MAKERS.setdefault(name, make)


def numbers(usual, factor):
    return range(usual * factor or 2)


@makes("planet.world")
def planet(path, factor):
    """Its copies of each entity break the rules, so `check` and `repair` have ever more to do."""
    inputs.widen(inputs.GARDEN, path, 4 * factor or 1, 4 if factor else 1)


@makes("meadow.world")
def sound_world(path, factor):
    ground = {"foreground_material": [number // 7 % 5 for number in range(1024)], "collision": 5}
    regions = [
        starbound.region(x, y, [starbound.entity("chest", x * 32 + n, y * 32) for n in range(4)], **ground)
        for x in numbers(100, factor)
        for y in range(10 if factor else 1)
    ]
    starbound.write_world(path, regions, None, 32 * len(numbers(100, factor)), 320)


@makes("values.db")
def database(path, factor):
    """Its dump is too large to be read whole even at the usual size."""
    pairs = {number.to_bytes(4): os.urandom(8000) for number in numbers(2200, factor)}
    starbound.write_pairs(path, pairs, "Values", 4)


@makes("headless.world")
def headless(path, factor):
    planet(path, factor)
    with path.open("r+b") as file:
        file.write(bytes(512))


@makes("hero.player")
def player(path, factor):
    hoard = [starbound.item(f"item{number}", number) for number in numbers(2000, factor)]
    starbound.write_player(path, starbound.player_content() | {"hoard": hoard})


@makes("universe.chunks")
def universe(path, factor):
    (chunk,) = starbound.read_pairs(starbound.write_universe(path)).values()
    pairs = {celestial.chunk_key(x, 0): chunk for x in numbers(300, factor)}
    starbound.write_pairs(path, pairs, "Celestial2", 32)


@makes("storage")
def storage(path, factor):
    saves.write_storage(path)
    player(path / f"player/{starbound.HERO_UUID}.player", factor)
    regions = [
        starbound.region(x, 0, [starbound.entity("chest", x * 32, y, f"{x},{y}") for y in range(20)])
        for x in numbers(30, factor)
    ]
    ship = {"playerStart": [5.0, 5.0], "worldProperties": {"ship.level": 3, "ship.fuel": 100}}
    starbound.write_world(path / f"player/{starbound.HERO_UUID}.shipworld", regions, ship, 32 * len(regions))
    for number in numbers(12, factor):
        # Files that are alike would be stored once.
        distinct = inputs.GARDEN.read_bytes() + number.to_bytes(4) * 512
        (path / f"universe/{number}_0_0_1.world").write_bytes(distinct)


@makes("players")
def players(path, factor):
    path.mkdir()
    for number in numbers(30, factor):
        uuid = f"{number:032x}"
        starbound.write_player(path / f"{uuid}.player", starbound.player_content(f"Hero {number}", uuid))


@makes("assets.pak")
def pak(path, factor):
    inputs.assets_pak(path, len(numbers(300, factor)))


@makes("Starbound")
def install(path, factor):
    modded.write_install(path)
    items = {f"/things/{n // 20}/{n}.item": {"itemName": f"thing{n}"} for n in numbers(300, factor)}
    patch = [modded.add(f"/key{number}", number) for number in numbers(100, factor)]
    assets.write_mod_folder(path / "mods/large", items | {"/player.config.patch": patch}, name="Large")
    for number in numbers(8, factor):
        assets.write_mod_folder(path / f"mods/{number}", {}, name=f"Small {number}", requires=["Large"])
        shutil.copyfile(path / modded.PLANET, path / f"storage/universe/{number}_0_0_1.world")


@makes("glowing.world")
def modded_world(path, factor):
    def things(x):
        items = [starbound.item("glowworm", 2), starbound.item("diamond")]
        return [
            starbound.entity(name, x * 32 + y, y, items=items) for y in range(5) for name in ("nest", "chest")
        ]

    regions = [modded.ground(things(x), foreground_material=4000) | {"x": x} for x in numbers(50, factor)]
    starbound.write_world(path, regions, modded.planet_metadata(), 32 * len(regions))


@makes("old.json")
def repetitive(path, factor):
    path.write_text(json.dumps([number % 2 for number in numbers(6000, factor)]), "utf-8")


@makes("new.json")
def differently_repetitive(path, factor):
    path.write_text(json.dumps([0, *(number % 3 % 2 for number in numbers(4000, factor))]), "utf-8")


@makes("blocks.nbt")
def blocks(path, factor):
    listed = [{"pos": [number, 0, 0], "state": 1, "id": "stone"} for number in numbers(2000, factor)]
    path.write_bytes(minecraft.gzipped({"name": "Hero", "flag": Byte(0), "blocks": listed}))


@makes("blocks.patch")
def patch(path, factor):
    operations = [modded.add(f"/blocks/{number}/flag", 1) for number in numbers(30, factor)]
    path.write_text(json.dumps(operations), "utf-8")


@makes("array.nbt")
def array(path, factor):
    stored = bytes(range(256)) * len(numbers(2000, factor))
    path.write_bytes(minecraft.gzipped({"array": tags.Array(tags.BYTE_ARRAY, stored)}))


def _java_chunks(places):
    ground = {(x, y, z): "minecraft:stone" for x in range(16) for y in (62, 63) for z in range(16)}
    model = java.terrain(java.V1_21, 0, 0, ground | {(3, 64, 5): "minecraft:chest", (1, 9, 1): "gears:shaft"})
    for x, z in places:
        chest = minecraft.chest(x * 16 + 3, 64, z * 16 + 5, [minecraft.stack(0, "bread", 5)])
        yield model | {"xPos": x, "zPos": z, "block_entities": [chest], "InhabitedTime": Long(x % 2 * 9000)}


@makes("r.0.0.mca")
def region(path, factor):
    minecraft.write_chunks(path, _java_chunks(divmod(number, 32) for number in numbers(100, factor)))


@makes("valley")
def java_world(path, factor):
    """It grows by regions, as a real one does."""
    java.write_valley(path)
    side = 8 if factor else 2
    places = [(32 * n + x, z) for n in numbers(2, factor) for x in range(side) for z in range(side)]
    java.write_regions(path / "region", dict(zip(places, _java_chunks(places), strict=True)))
    herds = {
        (x, z): java.entity_chunk(x, z, [java.entity("cow", x * 16, 64, z * 16, Owner=java.ints(java.ALEX))])
        for x, z in places
    }
    java.write_regions(path / "entities", herds)
    for number in numbers(10, factor):
        guest = minecraft.player() | {"UUID": tags.Array.of(tags.INT_ARRAY, [0, 0, 0, number])}
        name = f"00000000-0000-0000-0000-{number:012x}.dat"
        (path / "playerdata" / name).write_bytes(minecraft.gzipped(guest))


makes("yesterday")(java_world)


@makes("island")
def bedrock_world(path, factor):
    pairs = bedrock.pairs()
    home = bedrock.prefix(1, 0)
    model = {key[len(home) :]: value for key, value in pairs.items() if key.startswith(home)}
    for number in numbers(200, factor):
        x, z = divmod(number, 16)
        place, cow = bedrock.prefix(x + 2, z), (2 << 32 | number).to_bytes(8)
        pairs |= {place + tag: value for tag, value in model.items()}
        pairs |= {b"digp" + place: cow, b"actorprefix" + cow: bedrock.entity("cow", x * 16 + 32.5, z * 16.0)}
    bedrock.write_world(path, pairs)


makes("island-backup")(bedrock_world)


@makes("street.litematic")
def street(path, factor):
    cottage, houses = schematics.cottage().parts[0], numbers(6, factor)
    rows = 8 if factor else 1
    indexes = np.tile(cottage.indexes, (1, rows, len(houses)))
    chests = [Thing("minecraft:chest", (3 + 15 * x, 1, 3 + 13 * z), {}) for x in houses for z in range(rows)]
    build = Build([Part(cottage.palette, indexes, chests, [])], minecraft.DATA_VERSION, "Street")
    path.write_bytes(converted(build, "litematic", path.name, []).to_bytes())


@makes("Barge")
def blueprint(path, factor):
    """It grows in length and in turrets, since one file of blocks is only 512 long."""
    length, turrets = numbers(24, factor), numbers(2, factor)
    hull = {
        (x, y, z): starmade.word(starmade.HULL) for x in length for y in range(0, 64, 2) for z in range(32)
    }
    files = starmade.entity_files(path.name, hull | starmade.SCOUT, starmade.LINKS, docks=len(turrets))
    for number in turrets:
        files |= starmade.entity_files(f"{path.name}/ATTACHED_{number}", starmade.TURRET)
    starmade.write_files(path.parent, files)


@makes("logic.smbpl")
def logic(path, factor):
    links = {(x, 0, 0): {starmade.BARREL: [(x, 1, z) for z in range(8)]} for x in numbers(500, factor)}
    path.write_bytes(parts.LOGIC.encode({"version": 0, **starmade.link_map(links)}))


@makes("value.bin")
def value(path, factor):
    path.write_bytes(b"a value")
