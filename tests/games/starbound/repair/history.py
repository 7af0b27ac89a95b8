"""Databases with a past: written commit by commit as the game does it, so free blocks hold stale leaves."""

import functools
import random
import struct
import zlib

from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.sbon import encode_vlq
from sbtool.games.starbound.formats.world.entities import encode_entity_sector
from sbtool.games.starbound.formats.world.keys import region_key, unique_index_key
from sbtool.games.starbound.formats.world.metadata import encode_metadata
from sbtool.games.starbound.formats.world.uniques import (
    UniqueEntry,
    encode_region_uniques,
    encode_unique_index,
)

NIL = 0xFFFFFFFF
BLOCK = 2048
PAYLOAD = BLOCK - 6


class History:
    def __init__(self, name="World4", key_size=5, leaf_pairs=6, fanout=5):
        self.name, self.key_size, self.leaf_pairs, self.fanout = name, key_size, leaf_pairs, fanout
        self.pairs, self.blocks, self.slots = {}, [], [bytes(17), bytes(17)]
        #: The blocks of each live node, by its bytes, and each commit's file.
        self.nodes, self.free, self.free_chain, self.files = {}, [], [], []

    def commit(self, changes):
        """None removes a key. Nodes that stay the same keep their blocks."""
        self.pairs = {key: value for key, value in (self.pairs | changes).items() if value is not None}
        old, self.nodes = self.nodes, {}
        level, children = (
            0,
            [self._leaf(group, old) for group in groups(sorted(self.pairs.items()), self.leaf_pairs)],
        )
        while len(children) > 1:
            level, children = (
                level + 1,
                [self._index(level, group, old) for group in groups(children, self.fanout)],
            )
        given_up = [block for data, blocks in old.items() if data not in self.nodes for block in blocks]
        self.free = sorted([*self.free, *self.free_chain, *given_up])
        self._append_free_list()
        size = 512 + BLOCK * len(self.blocks)
        self.slots[len(self.files) % 2] = struct.pack(
            ">IqI?", self.free_chain[-1], size, children[0][1], not level
        )
        head = struct.pack(
            ">8sI16sIB", b"BTreeDB5", BLOCK, self.name.encode(), self.key_size, len(self.files) % 2
        )
        self.files.append(b"".join([(head + b"".join(self.slots)).ljust(512, b"\0"), *self.blocks]))

    def to_bytes(self):
        return self.files[-1]

    def blocks_holding(self, key):
        entry = key + encode_vlq(len(self.pairs[key])) + self.pairs[key]
        return next(blocks for data, blocks in self.nodes.items() if entry in data)

    def _leaf(self, pairs, old):
        data = len(pairs).to_bytes(4) + b"".join(key + encode_vlq(len(value)) + value for key, value in pairs)
        if data not in old:
            blocks = [self._allocate() for _ in range(0, len(data), PAYLOAD)]
            for part, (block, following) in enumerate(zip(blocks, [*blocks[1:], NIL], strict=True)):
                payload = data[part * PAYLOAD : (part + 1) * PAYLOAD]
                # Like the game, pad a last block with what the one before it held.
                padding = data[(part - 1) * PAYLOAD + len(payload) : part * PAYLOAD] if part else b""
                self.blocks[block] = b"LL" + (payload + padding).ljust(PAYLOAD, b"\0") + following.to_bytes(4)
        self.nodes[data] = old.get(data) or blocks
        return pairs[0][0], self.nodes[data][0]

    def _index(self, level, children, old):
        entries = b"".join(key + block.to_bytes(4) for key, block in children)[self.key_size :]
        data = b"II" + struct.pack(">BI", level, len(children) - 1) + entries
        (block,) = self.nodes[data] = old.get(data) or [self._allocate()]
        self.blocks[block] = data.ljust(BLOCK, b"\0")
        return children[0][0], block

    def _allocate(self):
        if self.free:
            return self.free.pop(0)
        self.blocks.append(b"")
        return len(self.blocks) - 1

    def _append_free_list(self):
        self.free_chain = []
        for listed in groups(self.free, 509) or [[]]:
            following = self.free_chain[-1] if self.free_chain else NIL
            self.free_chain.append(len(self.blocks))
            self.blocks.append(
                struct.pack(f">2sII{len(listed)}I", b"FF", following, len(listed), *listed).ljust(
                    BLOCK, b"\0"
                )
            )


def groups(items, size):
    return [items[start : start + size] for start in range(0, len(items), size)]


def tiles(seed):
    """About 700 bytes when stored, which differ for each seed."""
    rng = random.Random(seed)
    varied = b"".join(rng.randbytes(30) + b"\0" for _ in range(18))
    return zlib.compress(b"\x04\x83\x22" + varied.ljust(31 * 1024, b"\0"))


def entities(*contents):
    return zlib.compress(encode_entity_sector([Record("ObjectEntity", 8, content) for content in contents]))


def metadata(fuel, seed=7, width=320):
    """Of game 1.2, like the entities: no rule is to judge these worlds, whose tiles are noise."""
    content = {"worldTemplate": {"seed": seed}, "worldProperties": {"ship.fuel": fuel}}
    return {bytes(5): zlib.compress(encode_metadata(width, 320, Record("WorldMetadata", 23, content)))}


def unique(unique_id, x, y):
    """A region's entities, of which one has an id, and its entries in both indexes."""
    place = x // 32, y // 32
    return {
        region_key(2, place): entities({"uniqueId": unique_id, "tilePosition": [x, y]}),
        unique_index_key(unique_id): zlib.compress(
            encode_unique_index([UniqueEntry(unique_id, place, (x, y))])
        ),
        region_key(4, place): zlib.compress(encode_region_uniques([unique_id])),
    }


PLACES = [(x, y) for x in range(8) for y in range(6)]


@functools.cache
def played_world(seed=7):
    """Four commits. Region 3,3 changes in each, and the entity "visitor" leaves in the third."""
    world = History()
    first = {region_key(1, place): tiles(f"{seed} {place}") for place in PLACES}
    first |= {region_key(2, place): entities({"name": f"lamp {place}"}) for place in PLACES}
    world.commit(metadata(0, seed) | first | unique("gate", 40, 40) | unique("visitor", 70, 70))
    world.commit(
        {key: tiles(f"{seed} dug {key}") for key in first if key[0] == 1 and key[2] < 4} | metadata(1, seed)
    )
    gone = dict.fromkeys(unique("visitor", 70, 70)) | {region_key(2, (2, 2)): entities()}
    world.commit(gone | {region_key(1, (3, 3)): tiles("built")} | metadata(2, seed))
    world.commit({region_key(1, (3, 3)): tiles("painted")} | metadata(3, seed))
    return world
