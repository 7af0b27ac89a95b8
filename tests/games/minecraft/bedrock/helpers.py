import base64

from sbtool.games.minecraft.formats.leveldb import coding, files
from sbtool.games.minecraft.formats.leveldb.building import TableBuilder
from tests.support import sbtool, sbtool_json


def pairs_of(world, **options):
    pairs = sbtool_json("leveldb", "dump", world, **options)["pairs"]
    return {bytes.fromhex(pair["key"]): base64.b64decode(pair["value"]) for pair in pairs}


def files_in(folder):
    return {
        file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()
    }


def only(world, pattern):
    return sorted((world / "db").glob(pattern))[0]


def flip(path, offset):
    data = bytearray(path.read_bytes())
    data[offset] ^= 1
    path.write_bytes(data)


def put(world, key, value, *options):
    return sbtool("leveldb", "put", world, "0x" + key.hex(), "-", "--unchecked", *options, stdin=value)


def write_table(database, number, level, writes, method=4):
    """From `(key, sequence, value or None)`, two to a block. Gives the table as a manifest lists it."""
    ranked = sorted(
        (key, coding.rank_of(sequence, value is not None), value) for key, sequence, value in writes
    )
    items = [(key + (-rank).to_bytes(8, "little"), value or b"") for key, rank, value in ranked]
    builder = TableBuilder(method)
    for start in range(0, len(items), 2):
        builder.add(items[start : start + 2])
    listed, data = builder.finish(level, number)
    (database / files.table_name(number)).write_bytes(data)
    return listed
