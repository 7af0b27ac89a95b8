"""A small Bedrock world, as a folder and as a .mcworld."""

import shutil
import struct
import zipfile

import xxhash

from sbtool.core.tagged.snbt_read import parse_snbt
from sbtool.games.minecraft.formats.dialects import BEDROCK
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.leveldb.building import database_files
from sbtool.games.minecraft.formats.leveldb.logs import encode_log

GUEST = "5f1c0a52-8d3e-4b7a-9c41-0e6d2b7f3a18"
ACCOUNT = "b3e9d4c1-27a6-3f05-8e1b-94c7a0d65f2e"
COW, PIG = bytes.fromhex("0000000100000001"), bytes.fromhex("0000000100000002")
MAP = b"map_-4294967295"


def populate(folder):
    write_archive(write_world(folder / "island"), folder / "island.mcworld")
    shutil.copytree(folder / "island", folder / "island-backup")


def nbt(*texts, header_version=None):
    roots = [NbtRoot("", parse_snbt(text, "sample")) for text in texts]
    return NbtFile(roots, BEDROCK, header_version=header_version).to_bytes()


def prefix(x, z, dimension=0):
    return struct.pack("<iii", x, z, dimension)[: 12 if dimension else 8]


def sub_chunk(y, block_at, bits=4):
    """`block_at(x, y, z)` gives a name without its namespace."""
    names = [block_at(x, height, z) for x in range(16) for z in range(16) for height in range(16)]
    palette = {name: index for index, name in enumerate(dict.fromkeys(names))}
    indexes, per_word = [palette[name] for name in names], 32 // bits
    words = [
        sum(index << bits * place for place, index in enumerate(indexes[start : start + per_word]))
        for start in range(0, len(indexes), per_word)
    ]
    entries = nbt(*(f'{{name: "minecraft:{name}", states: {{}}, version: 18168865}}' for name in palette))
    return struct.pack(f"<BBbB{len(words)}Ii", 9, 1, y, bits << 1, *words, len(palette)) + entries


def _ground(x, y, z):
    return "chest" if (x, y, z) == (3, 5, 7) else "stone" if y < 4 else "grass_block" if y == 4 else "air"


def entity(kind, x, z):
    return nbt(f'{{identifier: "minecraft:{kind}", Pos: [{x}f, 5f, {z}f], UniqueID: {int(x)}L}}')


def player(x, level):
    inventory = '[{Name: "minecraft:compass", Count: 1b, Slot: 0b}]'
    return nbt(f"{{Pos: [{x}f, 6.62f, 8.5f], DimensionId: 0, PlayerLevel: {level}, Inventory: {inventory}}}")


def pairs():
    """Chunk -1,0 is as 1.16 wrote it, with checksums and its entities inside."""
    flat = sub_chunk(0, lambda x, y, z: _ground(0, y, 0))
    sheep = entity("sheep", -7.5, 3.5)
    sums = [(47, 0, xxhash.xxh64_intdigest(flat)), (50, 0, xxhash.xxh64_intdigest(sheep))]
    chest = '{id: "Chest", x: 3, y: 5, z: 7, Items: [{Name: "minecraft:diamond", Count: 3b, Slot: 0b}]}'
    found = {
        prefix(0, 0) + b"/\0": sub_chunk(0, _ground),
        prefix(0, 0) + b"1": nbt(chest),
        prefix(1, 0) + b"/\0": flat,
        prefix(-1, 0) + b"/\0": flat,
        prefix(-1, 0) + b"2": sheep,
        prefix(-1, 0) + b";": struct.pack("<i", 2) + b"".join(struct.pack("<HBQ", *each) for each in sums),
        prefix(0, 0, 1) + b"/\0": sub_chunk(0, lambda x, y, z: "netherrack" if y < 2 else "air", bits=1),
        b"actorprefix" + COW: entity("cow", 4.5, 4.5),
        b"actorprefix" + PIG: entity("pig", 20.5, 4.5),
        b"digp" + prefix(0, 0): COW,
        b"digp" + prefix(1, 0): PIG,
        b"~local_player": player(8.5, 3),
        f"player_server_{GUEST}".encode(): player(20.5, 9),
        f"player_{ACCOUNT}".encode(): nbt(f'{{MsaId: "{ACCOUNT}", ServerId: "player_server_{GUEST}"}}'),
        MAP: nbt("{mapId: -4294967295L, scale: 0b, colors: [B; 1b, 2b]}"),
        b"scoreboard": nbt("{Objectives: []}"),
        b"SST_WORD": b"\x01\x02\x03",
    }
    for place in (prefix(0, 0), prefix(1, 0), prefix(-1, 0), prefix(0, 0, 1)):
        found |= {place + b",": b"\x28", place + b"6": struct.pack("<i", 2)}
    return found


def write_database(folder, content, **sizes):
    folder.mkdir(parents=True)
    for name, data in database_files(sorted(content.items()), **sizes):
        (folder / name).write_bytes(data)
    return folder


def write_world(folder, content=None, **sizes):
    """The local player is in the log, and all else in tables."""
    content = pairs() if content is None else dict(content)
    logged = {key: content.pop(key) for key in [b"~local_player"] if key in content}
    database = write_database(folder / "db", content, **sizes)
    if logged:
        next(database.glob("*.log")).write_bytes(encode_log(logged, 2))
    level = (
        '{LevelName: "Island", StorageVersion: 10, RandomSeed: 4242L, GameType: 0, Difficulty: 2,'
        " currentTick: 72000L, lastOpenedWithVersion: [1, 21, 0, 3, 0], SpawnX: 8, SpawnY: 5, SpawnZ: 8}"
    )
    (folder / "level.dat").write_bytes(nbt(level, header_version=10))
    (folder / "levelname.txt").write_bytes(b"Island")
    return folder


def write_archive(world, path, top=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(world.rglob("*")):
            archive.write(file, top + file.relative_to(world).as_posix())
    return path
