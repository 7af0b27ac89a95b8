"""Bedrock worlds: each file of the database, what lies behind its checksums, and each kind of value."""

from pathlib import Path

from fuzz.harness import READING, Finding, run
from fuzz.layers import cases, parts_of, zip_members
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.leveldb import coding, table
from sbtool.games.minecraft.formats.leveldb.block import encode_block
from sbtool.games.minecraft.formats.leveldb.logs import encode_log
from sbtool.games.minecraft.formats.leveldb.records import RecordReader, frame
from tests.samples import bedrock as samples


def repairs_to_a_sound_world(file):
    outcome = run("repair island --from island-backup -o out/world --json")
    if outcome.exit_code < 2 and (checked := run("check out/world -j 1")).exit_code:
        raise Finding("`repair` writes what `check` refuses", checked.stdout)
    return outcome


# A folder's verdicts are several objects, one a line.
_READING = [line.replace("check FILE --json", "check FILE") for line in READING]
WORLD = (
    *(line.replace("FILE", "island").replace("SOUND", "island-backup") for line in _READING),
    "leveldb ls island",
    "leveldb dump island",
    "leveldb get island ~local_player --decode",
    "leveldb rm island 0x" + (b"actorprefix" + samples.COW).hex() + " -o out/world",
    "leveldb put island ffffffff000000002f00 island/levelname.txt -o out/world.mcworld",
    repairs_to_a_sound_world,
)
ARCHIVE = (*READING, "leveldb dump FILE", "leveldb rm FILE scoreboard -o out/new", "repair FILE -o out/new")


def record(data):
    (only,) = RecordReader(Source.from_bytes(data, "file"), print)
    yield "record", only.data, lambda inner: b"".join(frame(inner))


def logged_values(data):
    """Each value, put over the sound one by the log."""
    kinds = {(len(key), key[8:9], key[:4].isalpha() and key[:4]): key for key in samples.pairs()}
    values = {key: samples.pairs()[key] for key in kinds.values()}
    return parts_of(values, lambda changes: encode_log(changes, 2))


def first_block(data):
    """The manifest fixes the table's size, so the block is stored uncompressed, in the room that it had."""
    size = data.index(bytes([table.RAW_DEFLATE]) + _checksum_of_first_block(data))
    entries = encode_block(
        [(key + bytes([1, 1, 0, 0, 0, 0, 0, 0]), b"(") for key in sorted(samples.pairs())[:4]]
    )

    def wrap(block):
        stored = (block[:-8].ljust(size, b"\0")[: size - 8] + block[-8:].rjust(8, b"\0")) + b"\0"
        return (
            stored + coding.checksum(stored).to_bytes(4, "little") + data[size + table.BLOCK_TRAILER_SIZE :]
        )

    yield "block", entries, wrap


def _checksum_of_first_block(data):
    sums = (coding.checksum(data[:end]).to_bytes(4, "little") for end in range(1, len(data)))
    return next(crc for end, crc in enumerate(sums, 1) if data[end : end + 4] == crc)


def make_cases():
    database = Path("island/db")
    return [
        *cases(database / "CURRENT", WORLD),
        *cases(next(database.glob("MANIFEST-*")), WORLD, record),
        *cases(next(database.glob("*.log")), WORLD, record, logged_values),
        *cases(next(database.glob("*.ldb")), WORLD, first_block),
        *cases("island.mcworld", ARCHIVE, zip_members),
    ]
