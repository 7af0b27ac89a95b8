import zlib
from pathlib import Path

from tests.samples.starbound import entity, item, read_pairs, region, write_pairs, write_world
from tests.support import sbtool, sbtool_json


def get(file, path):
    return sbtool_json("get", file, path, "--json")


def typed(file, path):
    """A value as SNBT, which shows its types."""
    return "".join(sbtool("nbt", "dump", file, path, "--format", "snbt").stdout.split())


def nbt_file(name, snbt):
    sbtool("nbt", "encode", "-", "--syntax", "snbt", "-o", name, stdin=snbt)
    return name


def small_world(name="small.world", material=1):
    chest = entity("chest", 3, 4, "home", items=[item("diamond", 2), None])
    regions = [
        region(0, 0, [chest, entity("torch", 5, 4)], foreground_material=material),
        region(1, 0, [entity("sign", 40, 4)]),
    ]
    return write_world(Path(name), regions)


def damage(world, key):
    """Make one value something that inflates, and cannot be decoded."""
    write_pairs(world, {**read_pairs(world), bytes.fromhex(key): zlib.compress(b"\x01\x63 broken")})
