"""Parsing and writing NBT, from and to inflated bytes, and `nbt dump` and `nbt encode`."""

import io
import json
import struct

from benchmarks import inputs
from benchmarks.harness import InProcess, Work, digest, other_sbtool, program, race, sbtool
from sbtool.core.tagged.snbt_ftb import parse_snbt_roots
from sbtool.core.tagged.tags import Array
from sbtool.games.minecraft.documents.opening import open_minecraft
from sbtool.games.minecraft.documents.region_file import RegionDocument
from sbtool.games.minecraft.formats.dialects import JAVA
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.reader import Reader

LARGE_NBT_BYTES = 56_000_000


def payloads_of(path):
    with open_minecraft(path) as document:
        if isinstance(document, RegionDocument):
            return [document.region.inflate(slot) for slot in document.region.locations]
        return [document.payload()]


def plain(value):
    """Any side's tree as builtins. Floats are cut to 32 bits, since the sides spell those differently."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(member) for key, member in value.items()}
    if isinstance(value, list):
        return list(map(plain, value))
    return struct.pack("f", value).hex() if isinstance(value, float) else value


def describe(tree):
    return json.dumps(plain(tree), sort_keys=True).encode()


def outline(tree):
    """Keys, strings and lengths alone, since nbt2dict leaves most numbers with their bytes reversed."""
    text = json.dumps(tree, default=Array.tolist)
    return repr(json.loads(text, parse_int=bool, parse_float=bool, parse_constant=bool)).encode()


def parse(payload):
    return NbtFile([NbtRoot(*Reader(payload, "benchmark", JAVA).read_root())])


def sbtool_parse(path):
    return Work(parse, payloads_of(path), lambda file: describe(file.value))


def nbtlib_parse(path):
    import nbtlib

    return Work(lambda payload: nbtlib.File.parse(io.BytesIO(payload)), payloads_of(path), describe)


def rapidnbt_parse(path):
    from rapidnbt import CompoundTag

    # Its tree stays in C++, and makes Python objects only when they are asked for.
    return Work(
        lambda payload: CompoundTag.from_binary_nbt(payload, little_endian=False),
        payloads_of(path),
        lambda tag: describe(parse(tag.to_binary_nbt(little_endian=False)).value),
    )


def nbt2dict_parse(path):
    from nbt2dict import parse_nbt

    return Work(parse_nbt, payloads_of(path), outline)


def sbtool_parse_for_outline(path):
    return Work(parse, payloads_of(path), lambda file: outline(file.value))


def sbtool_write(path):
    return Work(NbtFile.payload, list(map(parse, payloads_of(path))), bytes)


def nbtlib_write(path):
    def write(file):
        out = io.BytesIO()
        file.write(out)
        return out.getvalue()

    parsing = nbtlib_parse(path)
    return Work(write, list(map(parsing.function, parsing.inputs)), bytes)


def printed_snbt(output):
    return parse_snbt_roots(output.decode(), "output", [])


def printed_json(output):
    return plain(json.loads(output))


def race_encoding(original, folder):
    """One file that holds the original many times over."""
    large, dump = folder / "large.nbt", folder / "large.json"
    (payload,) = payloads_of(original)
    root = Reader(payload, original.name, JAVA).read_root()[1]
    copies = {str(number): root for number in range(LARGE_NBT_BYTES // len(payload))}
    large.write_bytes(NbtFile([NbtRoot("", copies)], JAVA).payload())
    sbtool("nbt", "dump", large, "--format", "typed", "-o", dump).run()
    words = ("nbt", "encode", dump, "-o", "-")
    sides = {"sbtool": sbtool(*words, answer=digest), **other_sbtool(*words, answer=digest)}
    race(f"nbt encode of {dump.stat().st_size / 1e6:.0f} MB of typed JSON", sides, rounds=2)


def run(folder):
    small, big = inputs.small_nbt(folder), inputs.big_nbt(folder)
    for path in (inputs.big_region(folder), big):
        parsers = {
            "sbtool": InProcess(sbtool_parse, path),
            "sbtool, interpreted": InProcess(sbtool_parse, path, interpreted=True),
            "rapidnbt": InProcess(rapidnbt_parse, path),
            "nbtlib": InProcess(nbtlib_parse, path),
        }
        race(f"Parse {path.name}, in process", parsers, rounds=3)
        lossy = {
            "sbtool": InProcess(sbtool_parse_for_outline, path),
            "nbt2dict": InProcess(nbt2dict_parse, path),
        }
        race("The same, with numbers left out of the answer", lossy)
        writers = {
            "sbtool": InProcess(sbtool_write, path),
            "sbtool, interpreted": InProcess(sbtool_write, path, interpreted=True),
            "nbtlib": InProcess(nbtlib_write, path),
        }
        race(f"Write {path.name}, in process", writers, rounds=3)
    race(
        f"nbt dump {small.name}",
        {
            "sbtool --format snbt": sbtool("nbt", "dump", small, "--format", "snbt", answer=printed_snbt),
            "sbtool, as a tree": sbtool("nbt", "dump", small),
            "nbtlib": program("nbt", "-r", small, "--pretty", answer=printed_snbt),
        },
        rounds=20,
    )
    race(
        f"nbt dump {big.name} as JSON",
        {
            "sbtool": sbtool("nbt", "dump", big, "--json", answer=printed_json),
            "nbtlib": program("nbt", "-r", big, "--json", "--pretty", answer=printed_json),
            "nbtlib, not indented": program("nbt", "-r", big, "--json", answer=printed_json),
        },
    )
    race_encoding(big, folder)
