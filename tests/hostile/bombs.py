"""Small files that claim, or inflate to, far more than they hold."""

import gzip
import json
import struct
import zlib
from pathlib import Path

from examples import blank_records as blank
from sbtool.games.starbound.formats.records import Record, encode_record
from sbtool.games.starbound.formats.sbon import encode_vlq
from sbtool.games.starmade.formats import region as segments
from tests.samples import starbound, starmade

MB = 1 << 20
HUGE = 2**31 - 1


def sbvj(value):
    return b"SBVJ01\x01A\0" + value


def nbt(tag, payload):
    """A compound with one named tag."""
    return b"\x0a\0\0" + bytes([tag]) + b"\0\x04data" + payload + b"\0"


def tag_file(tag, payload):
    return b"\0\0" + bytes([tag]) + b"\0\x04data" + payload


def nested_sbvj(depth):
    return sbvj(b"\x07\x01\x01a" * (depth - 1) + b"\x07\0")


def nested_nbt(depth):
    return b"\x0a\0\0" + b"\x0a\0\x01a" * (depth - 1) + bytes(depth)


def nested_tags(depth):
    return b"\0\0" + b"\x0d\0\x01a" * depth + bytes(depth)


def nested_json(depth):
    return b'{"a":' * (depth - 1) + b"{}" + b"}" * (depth - 1)


def nested_snbt(depth):
    return nested_json(depth).replace(b'"', b"")


def zeros(megabytes, start=b"", wrapper=zlib.MAX_WBITS):
    """A stream that is cut short after so many zeros. One flushed block is repeated, to make it quickly."""
    deflater = zlib.compressobj(wbits=wrapper)
    head = deflater.compress(start) + deflater.flush(zlib.Z_FULL_FLUSH)
    return head + (deflater.compress(bytes(MB)) + deflater.flush(zlib.Z_FULL_FLUSH)) * megabytes


def gzipped_zeros(megabytes, start):
    return zeros(megabytes, start, 16 + zlib.MAX_WBITS)


def world(values, width=4096, height=4096):
    """`values` are stored bytes, by the key's type and region."""
    content = blank.filled(blank.metadata(width, height), {})
    metadata = struct.pack(">II", width, height) + encode_record(Record("WorldMetadata", 26, content))
    pairs = {struct.pack(">BHH", *key): value for key, value in values.items()}
    return starbound.write_pairs(Path("scratch"), {bytes(5): zlib.compress(metadata), **pairs}).read_bytes()


def region(stored, method=2, slots=1):
    """Every slot points to the same chunk."""
    chunk = struct.pack(">IB", len(stored) + 1, method) + stored
    sectors = -(-len(chunk) // 4096)
    return (struct.pack(">I", 2 << 8 | sectors) * slots).ljust(8192, b"\0") + chunk.ljust(
        sectors * 4096, b"\0"
    )


def segment(kind, body):
    return starmade.smd3([((0, 0, 0), 6, kind, body)])


def segment_of_zeros(megabytes):
    packed = zeros(megabytes)
    return segment(segments.COMPRESSED, struct.pack(">i", len(packed)) + packed)


def zip_claiming(size, name):
    data = bytearray(starmade.zipped({name: bytes(100)}))
    struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, size)
    return bytes(data)


def doubling_patch(times):
    return json.dumps([{"op": "copy", "from": "", "path": f"/{number}"} for number in range(times)]).encode()


def many_nulls(count):
    return b"\x06" + encode_vlq(count) + b"\x01" * count


def many_compounds(count):
    return gzip.compress(nbt(9, struct.pack(">Bi", 10, count) + bytes(count)), 1)
