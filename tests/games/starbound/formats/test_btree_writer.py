"""Whatever is built keeps the rules that the game needs, and holds the pairs that it should."""

import io
import shutil
import struct
import tempfile
from pathlib import Path

import pytest
import starbound
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.games.starbound.btree_rules import BrokenRule, check_rules
from tests.games.starbound.corpus import is_modern, real_files
from tests.samples.damaged import patched
from tests.samples.starbound import EXAMPLES, read_pairs, write_pairs
from tests.support import sbtool


def numbered(count, size):
    return {number.to_bytes(5): bytes([number % 251]) * size for number in range(1, count + 1)}


def peer_reads(data, pairs):
    peer = starbound.BTreeDB5(io.BytesIO(data))
    peer.read_header()
    return list(peer.get_all_keys()) == sorted(pairs) and all(peer.get(key) == pairs[key] for key in pairs)


# An index of 2,048 bytes has up to 227 children, and one of 64 bytes up to 6.
@pytest.mark.parametrize(
    ("count", "size", "block_size"),
    [(count, 1500, 2048) for count in (0, 1, 2, 227, 228, 229, 455)]
    + [(count, 40, 64) for count in (6, 7, 36, 37, 217)]
    + [(700, 0, 2048), (3, 100_000, 512)],
)
def test_trees_of_every_height_keep_the_rules(tmp_path, count, size, block_size):
    pairs = numbered(count, size)

    data = write_pairs(tmp_path / "a.db", pairs, block_size=block_size).read_bytes()

    assert check_rules(data) == pairs
    assert peer_reads(data, pairs)


@pytest.mark.parametrize("size", [*range(2029, 2034), *range(4071, 4076), 127, 128, 16383, 16384])
def test_a_value_may_end_anywhere_around_the_end_of_a_block(tmp_path, size):
    pairs = numbered(2, size)

    data = write_pairs(tmp_path / "a.db", pairs).read_bytes()

    assert check_rules(data) == pairs
    assert peer_reads(data, pairs)


def block(number):
    return 512 + 2048 * number


@pytest.mark.parametrize(
    ("offset", "new", "rule"),
    [
        (37, struct.pack(">q", block(3)), "size field"),
        (33, struct.pack(">I", 1), "two uses"),
        (49, b"\1", "right marks"),
        (block(1) - 4, bytes(4), "two uses"),
        (block(1) + 2, bytes(4), "is empty"),
        (block(3) + 2, b"\1", "right marks"),
        (block(3) + 3, struct.pack(">I", 227), "capacity"),
        (block(3) + 11, (1).to_bytes(5), "lead to every key"),
        (block(3) + 16, struct.pack(">I", 4), "inside the file"),
    ],
)
def test_the_checker_of_the_rules_notices_each_broken_one(tmp_path, offset, new, rule):
    data = write_pairs(tmp_path / "a.db", numbered(3, 1500)).read_bytes()

    with pytest.raises(BrokenRule, match=rule):
        check_rules(patched(data, offset, new))


def test_py_starbound_reads_a_built_world():
    world = starbound.World(io.BytesIO((EXAMPLES / "garden.world").read_bytes()))
    world.read_metadata()

    assert world.metadata["worldTemplate"]["size"] == [world.width, world.height]
    assert len(world.get_tiles(2, 3)) == 1024
    assert world.get_entity_uuid_coords("home-chest")[0] == 70


@pytest.mark.parametrize(("path", "expected"), real_files("starbound", "btree", where=is_modern))
def test_compacting_a_real_file_keeps_every_pair(tmp_path, path, expected):
    out = tmp_path / "out"
    pairs = check_rules(path.read_bytes())

    sbtool("btree", "compact", path, "-o", out)

    assert check_rules(out.read_bytes()) == pairs
    assert peer_reads(out.read_bytes(), pairs)


KEYS = st.integers(0, 40).map(lambda number: (number * 1601).to_bytes(2)) | st.binary(min_size=2, max_size=2)
VALUES = st.builds(lambda byte, size: bytes([byte]) * size, st.integers(0, 255), st.integers(0, 300))


class DatabaseAgainstDict(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.path = self.folder / "a.db"

    @initialize(pairs=st.dictionaries(KEYS, VALUES, max_size=60), block_size=st.sampled_from([32, 64, 512]))
    def create(self, pairs, block_size):
        self.model = pairs
        write_pairs(self.path, pairs, "Test", 2, block_size)

    @rule(key=KEYS, value=VALUES)
    def put(self, key, value):
        sbtool("btree", "put", self.path, key.hex(), "-", stdin=value)
        self.model[key] = value

    @precondition(lambda self: self.model)
    @rule(data=st.data())
    def remove(self, data):
        keys = data.draw(st.sets(st.sampled_from(sorted(self.model)), min_size=1))
        sbtool("btree", "rm", self.path, *(key.hex() for key in keys))
        self.model = {key: value for key, value in self.model.items() if key not in keys}

    @rule(key=KEYS)
    def get(self, key):
        result = sbtool("btree", "get", self.path, key.hex(), exit_code=0 if key in self.model else 1)
        assert result.stdout_bytes == self.model.get(key, b"")

    @rule()
    def compact(self):
        sbtool("btree", "compact", self.path)

    @rule()
    def dump_and_build(self):
        dump = sbtool("btree", "dump", self.path).stdout_bytes
        sbtool("btree", "build", "-", "-o", self.path, "--force", stdin=dump)

    @rule()
    def repair(self):
        sbtool("repair", self.path, "-o", self.folder / "repaired")
        (self.folder / "repaired").replace(self.path)

    @invariant()
    def holds_what_the_dict_holds(self):
        data = self.path.read_bytes()
        assert check_rules(data) == read_pairs(self.path) == self.model
        assert peer_reads(data, self.model)
        sbtool("check", self.path)

    def teardown(self):
        shutil.rmtree(self.folder)


TestDatabaseAgainstDict = DatabaseAgainstDict.TestCase
TestDatabaseAgainstDict.settings = settings(max_examples=15, stateful_step_count=12)
