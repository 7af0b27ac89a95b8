"""Ways to damage a database, and the damaged worlds that the examples name."""

import struct

from tests.samples.starbound import EXAMPLES

HEADER = 512
BLOCK = 2048


def populate(folder):
    sound = (EXAMPLES / "garden.world").read_bytes()
    (folder / "headless.world").write_bytes(without_header(sound))
    (folder / "damaged.world").write_bytes(overwrite_blocks(sound, [2]))
    (folder / "damaged.world.bak1").write_bytes(sound)


def live_slot(data):
    """The first block of the free list, the file size, the root block, and whether that is a leaf."""
    return struct.unpack_from(">IqI?", data, 50 if data[32] else 33)


def block_count(data):
    return (len(data) - HEADER) // BLOCK


def patched(data, offset, new):
    return data[:offset] + new + data[offset + len(new) :]


def without_header(data, fill=bytes):
    return patched(data, 0, fill(HEADER))


def overwrite_blocks(data, blocks, fill=bytes):
    """`fill(n)` gives the n bytes that take a block's place: zeros, unless it is a `randbytes`."""
    damaged = bytearray(data)
    for block in blocks:
        damaged[HEADER + block * BLOCK : HEADER + (block + 1) * BLOCK] = fill(BLOCK)
    return bytes(damaged)


def without_root(data, fill=bytes):
    return overwrite_blocks(data, [live_slot(data)[2]], fill)


def without_free_list(data):
    return overwrite_blocks(data, [live_slot(data)[0]])


def scattered(data, share, random, fill=bytes):
    count = block_count(data)
    return overwrite_blocks(data, random.sample(range(count), max(round(share * count), 1)), fill)


def with_flipped_bits(data, count, random):
    damaged = bytearray(data)
    for offset in random.sample(range(HEADER, len(data)), count):
        damaged[offset] ^= 1 << random.randrange(8)
    return bytes(damaged)


def cut(data, share=0.2):
    return data[: int(len(data) * (1 - share))]
