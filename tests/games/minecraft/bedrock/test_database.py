"""The database against a dict, through writes of ours and a stand-in for the game's own upkeep."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from sbtool.core.errors import LimitError
from sbtool.core.files.folder_view import DiskFolder
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.games.minecraft.bedrock.storage.writing import new_files
from sbtool.games.minecraft.formats.leveldb import coding, logs, table
from sbtool.games.minecraft.formats.leveldb.block import encode_block, parse_block
from sbtool.games.minecraft.formats.leveldb.database import Database
from sbtool.games.minecraft.formats.leveldb.manifest import encode_manifest
from sbtool.games.minecraft.formats.leveldb.records import BLOCK_SIZE
from tests.games.minecraft.bedrock.helpers import only, pairs_of, put, write_table
from tests.samples import bedrock
from tests.support import WINE, sbtool

KEYS = st.lists(st.sampled_from([b"\0", b"a", b"\xff"]), max_size=3).map(b"".join) | st.just(b"k" * 200)
VALUES = st.binary(max_size=4) | st.sampled_from([200, 20_000, BLOCK_SIZE - 24, 70_000]).map(
    lambda n: b"v" * n
)
BATCHES = st.dictionaries(KEYS, st.none() | VALUES, min_size=1, max_size=5)


class DatabaseMachine(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.world = bedrock.write_world(Path(self.scratch.name, "world"), {})
        self.folder = self.world / "db"
        self.model, self.sequence = {}, 1
        self.unflushed, self.tables = [], {}

    def teardown(self):
        self.scratch.cleanup()

    def open(self):
        return Database(DiskFolder(self.folder))

    def add_log(self, changes):
        ((name, log),) = new_files(World.in_folder(self.world), changes).items()
        (self.world / name).write_bytes(log)
        return self.world / name

    @rule(changes=BATCHES)
    def write(self, changes):
        self.add_log(changes)
        for key, value in changes.items():
            self.sequence += 1
            self.unflushed.append((key, self.sequence, value))
        self.model = {key: value for key, value in (self.model | changes).items() if value is not None}

    @rule(changes=BATCHES, share=st.floats(0, 0.999))
    def write_and_tear(self, changes, share):
        log = self.add_log(changes)
        log.write_bytes(log.read_bytes()[: int(log.stat().st_size * share)])

    @precondition(lambda self: self.unflushed)
    @rule(method=st.sampled_from([0, 2, 4]))
    def flush(self, method):
        """The old logs stay, as after a crash."""
        number = self.open().files.highest_number + 1
        self.tables[write_table(self.folder, number, 0, self.unflushed, method)] = self.unflushed
        self.unflushed = []
        self.write_manifest(number + 1, log_number=number + 2)

    @precondition(lambda self: self.tables)
    @rule(level=st.integers(1, 6))
    def compact(self, level):
        """Deletions go for good, and the old tables stay, so reading one would bring a value back."""
        database = self.open()
        writes = sorted(
            (write for each in self.tables.values() for write in each), key=lambda write: write[:2]
        )
        live = [write for write in {write[0]: write for write in writes}.values() if write[2] is not None]
        number, self.tables = database.files.highest_number + 1, {}
        for start in range(0, len(live), 3):
            self.tables[write_table(self.folder, number, level, live[start : start + 3])] = live[
                start : start + 3
            ]
            number += 1
        self.write_manifest(number, database.manifest.log_number)

    def write_manifest(self, number, log_number):
        manifest = encode_manifest(self.tables, log_number, max(number, log_number) + 1, self.sequence)
        (self.folder / f"MANIFEST-{number:06}").write_bytes(manifest)
        (self.folder / "CURRENT").write_bytes(b"MANIFEST-%06d\r\n" % number)

    @rule(start=KEYS, stop=KEYS)
    def look_up(self, start, stop):
        database = self.open()
        assert database.get(start) == self.model.get(start)
        assert dict(database.pairs(start, stop)) == {k: v for k, v in self.model.items() if start <= k < stop}

    @invariant()
    def agrees(self):
        database = self.open()
        assert list(database.pairs()) == sorted(self.model.items())
        assert {key: database.get(key) for key in self.model} == self.model


TestAgainstADict = DatabaseMachine.TestCase
TestAgainstADict.settings = settings(max_examples=8, stateful_step_count=12)


@pytest.mark.exhaustive
class TestAgainstADictAtLength(DatabaseMachine.TestCase):
    settings = settings(max_examples=10 if WINE else 40, stateful_step_count=25)


def test_the_checksum_is_crc_32c_masked():
    assert coding.extend_crc(0, b"123456789") == 0xE3069283
    assert coding.checksum(b"1234", b"56789") == 0xC78AB0E5


def test_a_look_up_reads_the_index_and_one_block(scattered, monkeypatch):
    read, stored = [], table.Table.stored
    monkeypatch.setattr(
        table.Table, "stored", lambda self, handle: read.append(handle) or stored(self, handle)
    )

    assert sbtool("leveldb", "get", scattered, "SST_WORD").stdout_bytes == b"\1\2\3"
    assert len(read) == 2


def test_values_of_a_huge_log_are_read_again_when_they_are_wanted(world, monkeypatch):
    monkeypatch.setattr(logs, "_HELD_BYTES", 0)
    changes = {b"z%d" % size: bytes(range(251)) * size for size in (0, 1, 130, 131, 400, 2)}
    (world / "db/000099.log").write_bytes(logs.encode_log(changes, 10))

    assert pairs_of(world) == bedrock.pairs() | changes


def test_zeros_after_the_records_are_no_damage(world):
    for path in (only(world, "*.log"), only(world, "MANIFEST-*")):
        path.write_bytes(path.read_bytes().ljust(3 * BLOCK_SIZE, b"\0"))
    put(world, b"new", b"1")

    assert pairs_of(world) == bedrock.pairs() | {b"new": b"1"}
    assert "note" not in sbtool("check", world).stdout


def test_a_block_is_under_the_limits(monkeypatch):
    key = b"k" * 20_000
    block = encode_block([(key + bytes([number]) + bytes(8), b"") for number in range(100)])
    monkeypatch.setenv("SBTOOL_MAX_INFLATE_MB", "1")
    with pytest.raises(LimitError, match="more than 1 MB"):
        parse_block(block, "block")
    monkeypatch.setenv("SBTOOL_MAX_VALUES", "10")
    with pytest.raises(LimitError, match="more than 10 values"):
        parse_block(block, "block")
