"""Chunks of every version, packed here without the project's own code, and the world `valley`."""

import json
import shutil
from uuid import UUID

from sbtool.core.files.safe_write import Destination
from sbtool.core.tagged.tags import BYTE_ARRAY, INT_ARRAY, LONG_ARRAY, Array
from sbtool.core.values import Byte, Float, Long
from sbtool.games.minecraft.formats.region import slot_of
from sbtool.games.minecraft.formats.region_write import write_region
from tests.samples.minecraft import DATA_VERSION, PLAYER_UUID, chest, gzipped, level, player, stack, stored

MCREGION, ANVIL, V1_12, V1_13, V1_15, V1_16, SNAPSHOT, V1_21, V26_3 = VERSIONS = (
    -1, 0, 1343, 1631, 2230, 2586, 2836, DATA_VERSION, 5023,
)  # fmt: skip
ALEX = UUID(PLAYER_UUID)
WOLF = UUID("7c1d2e3f-8a4b-4c5d-9e6f-f0a1b2c3d4e5")
HOUR = 72_000


def packed(indexes, bits, spanning=False):
    per_long = 64 // bits
    starts = (
        at * bits if spanning else at // per_long * 64 + at % per_long * bits for at in range(len(indexes))
    )
    stream = sum(index << start for index, start in zip(indexes, starts, strict=True) if index)
    longs = -(-len(indexes) * bits // 64) if spanning else -(-len(indexes) // per_long)
    return Array(LONG_ARRAY, stream.to_bytes(8 * longs, "little"), little_endian=True)


def nibbles(values):
    return Array(
        BYTE_ARRAY, bytes(low | high << 4 for low, high in zip(values[::2], values[1::2], strict=True))
    )


def numeric_arrays(count, blocks):
    ids, data = [0] * count, [0] * count
    for index, name in blocks.items():
        ids[index], data[index] = map(int, name.split(":"))
    light = Array(BYTE_ARRAY, bytes(count // 2))
    arrays = {"Blocks": Array(BYTE_ARRAY, bytes(one & 255 for one in ids)), "Data": nibbles(data)}
    added = {"Add": nibbles([one >> 8 for one in ids])} if max(ids) > 255 else {}
    return {**arrays, **added, "BlockLight": light, "SkyLight": light}


def palette_of(version, names):
    entries = []
    for text in names:
        name, _, pairs = text.rstrip("]").partition("[")
        state = dict(pair.split("=") for pair in pairs.split(",") if pair)
        if version == V26_3:
            entries.append({"id": name, "properties": state} if state else {"": name})
        else:
            entries.append({"Name": name, **({"Properties": state} if state else {})})
    return [entry[""] for entry in entries] if all("" in entry for entry in entries) else entries


def section(version, y, blocks):
    if version <= V1_12:
        return {"Y": Byte(y), **numeric_arrays(4096, blocks)}
    names = list(dict.fromkeys(["minecraft:air", *blocks.values()]))
    indexes = [names.index(blocks[at]) if at in blocks else 0 for at in range(4096)]
    data = packed(indexes, max(4, (len(names) - 1).bit_length()), spanning=version < V1_16)
    light = Array(BYTE_ARRAY, bytes(2048))
    head, palette = {"Y": Byte(y), "BlockLight": light, "SkyLight": light}, palette_of(version, names)
    if version < SNAPSHOT:
        return {**head, "Palette": palette, "BlockStates": data}
    states = {"palette": palette, "data": data} if blocks else {"palette": palette}
    return {**head, "block_states": states, "biomes": {"palette": ["minecraft:plains"]}}


def terrain(version, x, z, blocks, block_entities=(), ticks=(), entities=(), **more):
    """`blocks` maps positions in the world to `name[key=value]` or `ID:DATA`."""
    body = {"xPos": x, "zPos": z}
    if version == MCREGION:
        cells = {at[0] % 16 * 2048 + at[2] % 16 * 128 + at[1]: name for at, name in blocks.items()}
        body |= numeric_arrays(32768, cells)
    else:
        by_height = {y: {} for y in range(-1, 6)} if version >= SNAPSHOT else {}
        for (block_x, y, block_z), name in blocks.items():
            by_height.setdefault(y >> 4, {})[y % 16 * 256 + block_z % 16 * 16 + block_x % 16] = name
        body["Sections"] = [section(version, y, cells) for y, cells in sorted(by_height.items())]
    body |= {"TileEntities": list(block_entities), "TileTicks": list(ticks), **_marks_of(version), **more}
    if version <= V1_16:
        body["Entities"] = list(entities)
    if version < V1_21:
        return {"Level": body, **({"DataVersion": version} if version > ANVIL else {})}
    renamed = {"Sections": "sections", "TileEntities": "block_entities", "TileTicks": "block_ticks"}
    return {
        "DataVersion": version,
        "yPos": -1,
        **{renamed.get(key, key): value for key, value in body.items()},
    }


def _marks_of(version):
    if version <= V1_12:
        biomes = {"Biomes": Array(BYTE_ARRAY, b"\1" * 256)} if version >= ANVIL else {}
        dated = {"InhabitedTime": Long(0), "LightPopulated": Byte(1)} if version == V1_12 else {}
        return {"TerrainPopulated": Byte(1), **biomes, **dated}
    marks = {"InhabitedTime": Long(0), "Heightmaps": {"WORLD_SURFACE": packed([0] * 256, 9, version < V1_16)}}
    if version < SNAPSHOT:
        marks["Biomes"] = Array.of(INT_ARRAY, [1] * (256 if version == V1_13 else 1024))
    return marks | (
        {"Status": "postprocessed"} if version == V1_13 else {"Status": "full", "isLightOn": Byte(1)}
    )


def entity(kind, x, y, z, **tags):
    return {"id": kind, "Pos": [float(x), float(y), float(z)], **tags}


def ints(uuid):
    return Array(INT_ARRAY, uuid.bytes)


def entity_chunk(x, z, entities):
    return {"DataVersion": DATA_VERSION, "Position": Array.of(INT_ARRAY, [x, z]), "Entities": entities}


def poi_chunk(*positions):
    records = [{"type": "minecraft:home", "pos": Array.of(INT_ARRAY, position)} for position in positions]
    sections = {str(positions[0][1] >> 4): {"Valid": Byte(1), "Records": records}}
    return {"DataVersion": DATA_VERSION, "Sections": sections}


def write_regions(folder, chunks, suffix=".mca"):
    """`chunks` maps positions to values, or to chunks that are stored already."""
    folder.mkdir(parents=True, exist_ok=True)
    for region in {(x >> 5, z >> 5) for x, z in chunks}:
        changes = [
            (slot_of(x, z), stored(value) if isinstance(value, dict) else value)
            for (x, z), value in chunks.items()
            if (x >> 5, z >> 5) == region
        ]
        write_region(Destination(folder / "r.{}.{}{}".format(*region, suffix), force=True), changes)


def write_level(folder, version=DATA_VERSION, root=None, **data):
    value = level(folder.name)
    value["Data"] |= {"DataVersion": max(version, 0), **data}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "level.dat").write_bytes(gzipped({**value, **(root or {})}))
    return folder


def write_valley(folder):
    """A home in chunk 0,0, a farm in 1,0, land that was only flown over in 2,0 and -1,0, and a Nether."""
    write_level(folder)
    home = {
        (3, 64, 5): "minecraft:chest[facing=north]",
        (8, 64, 8): "minecraft:red_bed[part=head]",
        (7, -9, 2): "minecraft:diamond_ore",
        (9, -9, 2): "minecraft:diamond_ore",
        (0, 63, 0): "minecraft:stone",
    }
    farm = {
        (20, 64, 3): "gears:press[facing=east]",
        (21, 64, 3): "gears:shaft",
        (16, 63, 0): "minecraft:stone",
    }
    press = {"id": "gears:press", "x": 20, "y": 64, "z": 3}
    regions = {
        (0, 0): terrain(
            V1_21, 0, 0, home, [chest(3, 64, 5, [stack(0, "bread", 5)])], InhabitedTime=Long(HOUR)
        ),
        (1, 0): terrain(V1_21, 1, 0, farm, [press], InhabitedTime=Long(600)),
        (2, 0): terrain(V1_21, 2, 0, {(32, 63, 0): "minecraft:stone"}, InhabitedTime=Long(40)),
        (-1, 0): terrain(V1_21, -1, 0, {(-1, 63, 0): "minecraft:stone"}, Status="minecraft:carvers"),
    }
    write_regions(folder / "region", regions)
    wolf = entity(
        "minecraft:wolf", 4.5, 64, 4.5, UUID=ints(WOLF), Owner=ints(ALEX), CustomName='{"text":"Rex"}'
    )
    litter = [entity("minecraft:item", 1.5 + step, 64, 1.5, Item=stack(0, "egg", 1)) for step in range(3)]
    boat = entity("minecraft:boat", 18.5, 64, 2.5, Passengers=[entity("minecraft:villager", 18.5, 64.2, 2.5)])
    crowds = {
        (0, 0): [wolf, *litter, entity("minecraft:item_frame", 2.5, 65.5, 0.03)],
        (1, 0): [boat, entity("gears:cart", 22.5, 64, 3.5)],
        (2, 0): [entity("minecraft:cow", 40.5, 64, 8.5, Health=Float(10))],
    }
    write_regions(folder / "entities", {at: entity_chunk(*at, crowd) for at, crowd in crowds.items()})
    write_regions(folder / "poi", {(0, 0): poi_chunk([8, 64, 8]), (2, 0): poi_chunk([33, 64, 1])})
    write_regions(folder / "DIM-1/region", {(0, 0): terrain(V1_21, 0, 0, {(1, 30, 1): "gears:shaft"})})
    for name in ("playerdata", "stats"):
        (folder / name).mkdir()
    (folder / "playerdata" / f"{ALEX}.dat").write_bytes(gzipped(player()))
    (folder / "stats" / f"{ALEX}.json").write_text('{"stats": {}}', "utf-8")
    (folder / "usercache.json").write_text(json.dumps([{"name": "Alex", "uuid": str(ALEX)}]), "utf-8")
    return folder


def populate(folder):
    shutil.copytree(write_valley(folder / "valley"), folder / "valley-yesterday")
