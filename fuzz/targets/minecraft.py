"""NBT files in every dialect, and regions in every compression."""

import re
from pathlib import Path

from fuzz.harness import OUT, READING, round_trip, writes_sound_file
from fuzz.layers import cases, converted, gzip_payload, parts_of, within
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.chunks import COMPRESSION_IDS, StoredChunk
from sbtool.games.minecraft.formats.packing import unpack
from sbtool.games.minecraft.formats.region import Region
from sbtool.games.minecraft.formats.region_write import write_region
from tests.samples import minecraft as samples

EVERY_TAG = (
    rb'{b: 1b, s: 2s, i: 3, l: 4L, f: 0.5f, d: -0.0d, t: "\u0000 \ud83d\ude00", bytes: [B; 1b],'
    rb" ints: [I; 1, 2],"
    rb' longs: [L; 3L], lists: [[], [1s], [{}]], mixed: [1, "a"], floats: [1f, 2f], "": {"": ""}}'
)
#: The other layouts that `info` knows.
LAYOUTS = {
    "servers.dat": b'{servers: [{name: "Home", ip: "home"}]}',
    "map_0.dat": b"{data: {colors: [B; 1b], dimension: 0, xCenter: 1, zCenter: 2, scale: 0b}}",
    "a.schematic": b"{Width: 1s, Height: 1s, Length: 1s, Blocks: [B; 1b], TileEntities: []}",
    "a.litematic": b"{Metadata: {EnclosingSize: {x: 1}}, Regions: {a: {BlockStatePalette: [{}]}}}",
    "structure.nbt": b"{size: [1, 1, 1], blocks: [{}], palettes: [[{}]], entities: []}",
}


def values(data):
    """Plain JSON, which is SNBT too once its large numbers are marked as longs."""

    def wrap(text):
        marked = re.sub(rb"(?<=[:, \[])(-?[0-9]{10,19})(?=[,\]}\n])", rb"\1L", text)
        return converted("nbt encode --syntax snbt --compression none --unchecked", marked)

    yield "values", converted("nbt dump --json", data), wrap


def payload(data):
    return unpack(data, "file")[0]


def payloads(data):
    region = Region(Source.from_bytes(data, "region"))
    return {slot: region.inflate(slot) for slot in region.locations}


def chunk_payloads(data):
    def build(chunks):
        changes = [(slot, StoredChunk.pack(chunk)._replace(opaque=True)) for slot, chunk in chunks.items()]
        write_region(Destination(OUT / "wrapped", force=True), changes)
        return (OUT / "wrapped").read_bytes()

    return parts_of(dict(list(payloads(data).items())[:1]), build)


NBT = (*READING, "nbt dump FILE", "nbt dump FILE --full --color always", "nbt dump FILE --format snbt")
FILE = (
    *NBT,
    round_trip("nbt dump FILE --format typed", "nbt encode", payload),
    *(f"nbt dump FILE --json --dialect {name}" for name in ("java-network", "bedrock", "bedrock-varint")),
    *(f"nbt convert FILE --to {name} -o out/converted" for name in ("java", "bedrock", "bedrock-varint")),
    "set FILE Data.raining 1 --create -o out/edited",
    "delete FILE lists[0] -o out/edited",
)
REGION = (
    *NBT,
    round_trip("nbt dump FILE --format typed", "nbt encode", payloads),
    "nbt chunks FILE --json",
    "nbt dump FILE --chunk 0,0 --format raw",
    "delete FILE chunks.0,0 -o out/r.0.0.mca",
    "nbt convert FILE --compression lz4 -o out/r.0.0.mca",
    "set FILE chunks.0,0.Status empty -o out/r.0.0.mca",
    # `check` also faults values that the game would refuse, which a repair must leave as they are.
    writes_sound_file("repair FILE", check="dump"),
    writes_sound_file("repair FILE --from SOUND --json", check="dump"),
)


def make_cases():
    found = [
        *cases("level.dat", FILE, gzip_payload, values),
        *cases(next(Path("survival/playerdata").iterdir()), FILE, gzip_payload, values),
        *cases("bedrock_level.dat", FILE),
        *cases("r.0.0.mca", REGION, chunk_payloads, within(chunk_payloads, values)),
    ]
    for dialect in ("java", "java-network", "bedrock", "bedrock-varint"):
        encode = f"nbt encode --syntax snbt --dialect {dialect} --compression none"
        Path(f"{dialect}.nbt").write_bytes(converted(encode, EVERY_TAG))
        found += cases(f"{dialect}.nbt", FILE)
    Path("zlib.nbt").write_bytes(converted("nbt encode --syntax snbt --compression zlib", EVERY_TAG))
    for name, text in LAYOUTS.items():
        Path(name).write_bytes(converted("nbt encode --syntax snbt --compression none", text))
        found += cases(name, ("info FILE", "info FILE --json"), values)
    for name in ("gzip", "none", "lz4"):
        path = samples.write_chunks(Path(f"{name}.mca"), [samples.chunk(0, 0)], COMPRESSION_IDS[name])
        found += cases(path, REGION)
    Path("uid.dat").write_bytes(bytes(range(16)))
    return found + cases("zlib.nbt", FILE) + cases("uid.dat", READING)
