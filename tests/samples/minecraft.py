"""A small Java world, and loose files of the other Minecraft kinds."""

from sbtool.core.files.safe_write import Destination
from sbtool.core.tagged import tags
from sbtool.core.tagged.tags import Array, EmptyList
from sbtool.core.values import Byte, Float, Long, Short
from sbtool.games.minecraft.formats import dialects
from sbtool.games.minecraft.formats.chunks import ZLIB, StoredChunk
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.packing import Packing
from sbtool.games.minecraft.formats.region import slot_of
from sbtool.games.minecraft.formats.region_write import write_region

DATA_VERSION = 3955
SEED = -4172144997902289642
SAVED_AT = 1_725_000_000
PLAYER_UUID = "00000001-0000-0002-0000-000300000004"


def stack(slot, item, count):
    return {"Slot": Byte(slot), "id": f"minecraft:{item}", "count": count}


def player():
    return {
        "DataVersion": DATA_VERSION,
        "UUID": Array.of(tags.INT_ARRAY, [1, 2, 3, 4]),
        "Dimension": "minecraft:overworld",
        "Pos": [8.5, 64.0, 8.5],
        "Motion": [0.0, -0.0784000015258789, -0.0],
        "Rotation": [Float(90.0), Float(12.5)],
        "Health": Float(20.0),
        "Air": Short(300),
        "XpLevel": 7,
        "playerGameType": 0,
        "Inventory": [stack(0, "iron_pickaxe", 1), stack(1, "torch", 32), stack(8, "bread", 5)],
        "EnderItems": EmptyList(tags.COMPOUND),
    }


def level(name="Survival"):
    data = {
        "LevelName": name,
        "DataVersion": DATA_VERSION,
        "version": 19133,
        "Version": {"Id": DATA_VERSION, "Name": "1.21.1", "Series": "main", "Snapshot": Byte(0)},
        "WorldGenSettings": {"seed": Long(SEED), "generate_features": Byte(1), "bonus_chest": Byte(0)},
        "GameType": 0,
        "Difficulty": Byte(2),
        "hardcore": Byte(0),
        "allowCommands": Byte(0),
        "raining": Byte(0),
        "rainTime": 48_213,
        "Time": Long(864_000),
        "DayTime": Long(6000),
        "LastPlayed": Long(SAVED_AT * 1000),
        "BorderSize": 59_999_968.0,
        "SpawnX": 8,
        "SpawnY": 64,
        "SpawnZ": 8,
        "GameRules": {"keepInventory": "false", "doDaylightCycle": "true", "randomTickSpeed": "3"},
        "ScheduledEvents": [],
        "Player": player(),
    }
    return {"Data": data}


def bedrock_level():
    return {
        "Difficulty": 1,
        "GameType": 1,
        "LastPlayed": Long(SAVED_AT),
        "LevelName": "Pocket",
        "RandomSeed": Long(SEED),
        "StorageVersion": 10,
        "lastOpenedWithVersion": [1, 21, 20, 3, 0],
    }


def chest(x, y, z, items):
    return {"id": "minecraft:chest", "x": x, "y": y, "z": z, "keepPacked": Byte(0), "Items": items}


def chunk(x, z, block_entities=()):
    palette = [{"Name": "minecraft:stone"}, {"Name": "minecraft:dirt"}]
    states = {"palette": palette, "data": Array.of(tags.LONG_ARRAY, [0] * 192 + [0x1111111111111111] * 64)}
    return {
        "DataVersion": DATA_VERSION,
        "xPos": x,
        "yPos": -4,
        "zPos": z,
        "Status": "minecraft:full",
        "InhabitedTime": Long(1200),
        "sections": [{"Y": Byte(3), "block_states": states, "biomes": {"palette": ["minecraft:plains"]}}],
        "block_entities": list(block_entities),
    }


def gzipped(value, name=""):
    return NbtFile([NbtRoot(name, value)], packing=Packing("gzip")).to_bytes()


def stored(value, compression=ZLIB):
    return StoredChunk.pack(NbtFile([NbtRoot("", value)]).payload(), compression, SAVED_AT)


def write_chunks(path, chunks, compression=ZLIB):
    changes = [(slot_of(value["xPos"], value["zPos"]), stored(value, compression)) for value in chunks]
    write_region(Destination(path), changes)
    return path


def write_home_region(path):
    treasure = chest(5, 64, 9, [stack(0, "diamond", 12), stack(1, "cobblestone", 64)])
    pantry = chest(20, 64, 3, [stack(0, "wheat", 40)])
    return write_chunks(path, [chunk(0, 0, [treasure]), chunk(1, 0, [pantry]), chunk(0, 1)])


def write_world(folder):
    for part in ("region", "playerdata", "data", "DIM-1/region"):
        (folder / part).mkdir(parents=True)
    for name in ("level.dat", "level.dat_old"):
        (folder / name).write_bytes(gzipped(level()))
    (folder / "session.lock").write_text("☃", "utf-8")
    (folder / "playerdata" / f"{PLAYER_UUID}.dat").write_bytes(gzipped(player()))
    (folder / "data" / "idcounts.dat").write_bytes(gzipped({"data": {"map": 0}, "DataVersion": DATA_VERSION}))
    write_home_region(folder / "region" / "r.0.0.mca")
    write_chunks(folder / "region" / "r.-1.0.mca", [chunk(-1, 0)])
    (folder / "DIM-1" / "region" / "r.0.0.mca").touch()
    return folder


def populate(folder):
    (folder / "level.dat").write_bytes(gzipped(level()))
    bedrock = NbtFile([NbtRoot("", bedrock_level())], dialects.BEDROCK, header_version=10)
    (folder / "bedrock_level.dat").write_bytes(bedrock.to_bytes())
    write_home_region(folder / "r.0.0.mca")
    write_world(folder / "survival")
