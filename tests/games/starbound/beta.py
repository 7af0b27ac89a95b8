"""Builders for the beta containers, which sbtool cannot write. Each holds one leaf of several blocks."""

import struct

from sbtool.games.starbound.formats.sbon import encode_vlq

CONTAINERS = ("SBSF", "SBBF01", "SBBF02", "SBBF03")
BLOCK_SIZE = 512


def string(text):
    return encode_vlq(len(text.encode())) + text.encode()


def database(container, name, key_size, pairs):
    """Where there are two slots the second is live, and the first names a block that does not exist."""
    width = 8 if container in ("SBSF", "SBBF01") else 4
    header = bytearray(1024 if container == "SBBF01" else 512)

    def put(offset, data):
        header[offset : offset + len(data)] = data

    put(0, container.encode() + struct.pack(">II", len(header), BLOCK_SIZE))
    put({"SBSF": 12, "SBBF03": 19}.get(container, 15), b"\xff" * width)
    descriptor = string(name) + struct.pack(">I", key_size)
    descriptor = encode_vlq(len(descriptor)) + descriptor
    if container == "SBSF":
        put(32, b"BTDB" + struct.pack(">Q?", 0, True))
        put(64, descriptor)
    elif container == "SBBF01":
        put(32, b"BTDB01\x01\0" + struct.pack(">Q?", 9999, True) + descriptor)
        put(340, struct.pack(">Q?", 0, True) + descriptor)
    else:
        put(
            32,
            struct.pack(">12s12sI?xI?3xI?", b"BTreeDB4", name.encode(), key_size, True, 9999, True, 0, True),
        )
    entries = (key + encode_vlq(len(value)) + value for key, value in sorted(pairs.items()))
    data = struct.pack(">I", len(pairs)) + b"".join(entries)
    room = BLOCK_SIZE - 2 - width
    for block, start in enumerate(range(0, len(data), room)):
        following = (block + 1).to_bytes(width) if start + room < len(data) else b"\xff" * width
        header += b"LL" + data[start : start + room].ljust(room, b"\0") + following
    return bytes(header)
