"""repair, on Starbound databases."""

import random
import struct
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbtool.games.starbound.formats import celestial
from sbtool.games.starbound.formats.records import Record, encode_record
from sbtool.games.starbound.formats.world.keys import region_key, unique_index_key
from tests.games.starbound.btree_rules import check_rules, read_leaves
from tests.games.starbound.corpus import is_beta_world, is_modern, real_files
from tests.games.starbound.repair.history import History, metadata, played_world, tiles
from tests.samples import damaged as harm
from tests.samples.starbound import entity, read_pairs, region, write_pairs, write_world
from tests.support import sbtool, sbtool_json

WORLD = played_world()
SOUND = WORLD.to_bytes()
METADATA, BUSY, QUIET = bytes(5), region_key(1, (3, 3)), region_key(1, (6, 2))


class Repairer:
    """Runs repair on bytes, and keeps the report, the pairs and each key's status."""

    def __init__(self, folder):
        self.folder, self.path, self.out = folder, folder / "a.world", folder / "out.world"

    def file(self, name, data):
        (self.folder / name).write_bytes(data)
        return self.folder / name

    def __call__(self, data, *options, exit_code=0):
        self.path.write_bytes(data)
        arguments = ("repair", self.path, "-o", self.out, "--force", "--json", *options)
        self.report = sbtool_json(*arguments, exit_code=exit_code)
        self.statuses = {bytes.fromhex(part["key"]): part["status"] for part in self.report["parts"]}
        assert self.path.read_bytes() == data
        return check_rules(self.out.read_bytes())

    def keys(self, status):
        return {key for key in self.statuses if self.statuses[key] == status}


@pytest.fixture
def repair(tmp_path):
    return Repairer(tmp_path)


def without_leaf_of(key, data=SOUND):
    return harm.overwrite_blocks(data, WORLD.blocks_holding(key))


def without_any_metadata(data=SOUND):
    blocks = [n for n in range(harm.block_count(data)) if data[518 + 2048 * n :].startswith(METADATA)]
    return harm.overwrite_blocks(data, [n for n in blocks if data[512 + 2048 * n :].startswith(b"LL")])


def junk(size):
    return random.Random(1).randbytes(size)


HARMLESS = {
    "nothing": SOUND,
    "header zeroed": harm.without_header(SOUND),
    "header junk": harm.without_header(SOUND, junk),
    "header cut off": SOUND[512:],
    "magic": harm.patched(SOUND, 0, b"XXXX"),
    "block size": harm.patched(SOUND, 8, struct.pack(">I", 4096)),
    "name": harm.patched(SOUND, 12, b"Wnrld4"),
    "key size": harm.patched(SOUND, 28, struct.pack(">I", 7)),
    "both slots": harm.patched(SOUND, 32, bytes(35)),
    "size field": harm.patched(SOUND, 54, struct.pack(">q", 14282)),
    "root zeroed": harm.without_root(SOUND),
    "root junk": harm.without_root(SOUND, junk),
    "free list": harm.without_free_list(SOUND),
    "every free block": harm.overwrite_blocks(SOUND, WORLD.free, junk),
    "bytes at the end": SOUND + junk(5000),
}


@pytest.mark.parametrize("damage", HARMLESS)
def test_everything_comes_back_for_certain(repair, damage):
    assert repair(HARMLESS[damage]) == WORLD.pairs
    assert repair.report["complete"] and repair.keys("recovered") == set(WORLD.pairs)
    sbtool("check", repair.out)


def test_without_header_and_root_the_free_list_still_tells_current_from_stale(repair):
    assert repair(harm.without_header(harm.without_root(SOUND)), exit_code=1) == WORLD.pairs
    assert repair.keys("recovered") == set(WORLD.pairs)
    assert repair.report["lost_ranges"] == [
        {"low": None, "high": None, "description": "from the start up to the end"}
    ]


def test_with_nothing_to_prove_it_the_likeliest_copy_is_uncertain(repair):
    assert repair(harm.without_header(harm.without_free_list(SOUND)), exit_code=1) == WORLD.pairs
    assert not repair.keys("recovered")


def test_a_lost_leaf_falls_back_on_the_commit_before_and_says_so(repair):
    pairs = repair(without_leaf_of(BUSY), exit_code=1)

    assert pairs == WORLD.pairs | {BUSY: tiles("built")}
    assert repair.statuses[BUSY] == "uncertain" and len(repair.keys("uncertain")) == WORLD.leaf_pairs


def test_what_has_no_copy_is_named_by_region(repair):
    pairs = repair(without_leaf_of(QUIET), exit_code=1)
    shown = sbtool("repair", repair.path, "-o", repair.out, "--force", exit_code=1).stdout

    assert repair.keys("lost") == WORLD.pairs.keys() - pairs.keys() and QUIET not in pairs
    assert "lost: 6 pairs (no whole copy survives)\n  tiles of region 5,5 6,0 6,1 6,2 6,3 6,4\n" in shown
    assert "from the tiles of region 5,5 up to the tiles of region 6,5" in shown


@pytest.mark.parametrize("level", [0, 4])
def test_entities_that_a_region_never_had_are_not_called_lost(repair, level):
    def world(name, start):
        """In every other column no entities are stored: as the game does at level 0, or a program at any."""
        things = {x: [entity("chest", 32 * x, 0, note=junk(900).hex())] for x in range(0, 24, 2)}
        regions = [
            region(x, 0, things.get(x)) | {"generation_level": 4 if x in things else level} for x in range(24)
        ]
        return write_world(repair.folder / name, regions, {"playerStart": [start, 5.0]}, width=800)

    older, sound = world("older.world", 1.0), world("sound.world", 2.0)
    pairs, data = read_pairs(sound), sound.read_bytes()
    block = (
        data.index(region_key(2, (12, 0)) + bytes([0x80 | len(pairs[region_key(2, (12, 0))]) >> 7])) - 512
    ) // 2048

    assert repair(harm.overwrite_blocks(data, [block]), "--from", older, exit_code=1) == pairs
    assert repair.keys("from_backup") and not repair.keys("lost")


def test_the_later_pairs_of_a_leaf_outlive_its_first_block(repair):
    pairs = repair(harm.overwrite_blocks(SOUND, WORLD.blocks_holding(QUIET)[:1]), exit_code=1)

    assert pairs.items() <= WORLD.pairs.items()
    assert {region_key(1, (6, 3)), region_key(1, (6, 4))} <= repair.keys("recovered")


def test_a_flipped_bit_costs_one_value(repair):
    offset = SOUND.index(WORLD.pairs[region_key(1, (6, 0))][:100]) + 50

    pairs = repair(harm.patched(SOUND, offset, bytes([SOUND[offset] ^ 1])), exit_code=1)

    assert repair.keys("lost") == WORLD.pairs.keys() - pairs.keys() == {region_key(1, (6, 0))}


def test_indexes_are_made_to_fit_the_entities_and_a_deleted_id_stays_deleted(repair):
    damaged = without_leaf_of(region_key(4, (1, 1)), without_leaf_of(unique_index_key("gate")))

    pairs = repair(damaged, exit_code=1)

    assert {key for key in pairs if key[0] > 2} == {unique_index_key("gate"), region_key(4, (1, 1))}
    assert "note" not in sbtool("check", repair.out).stdout


def test_a_backup_fills_the_gaps_and_replaces_nothing(repair):
    backup = repair.file("old.world", WORLD.files[0])

    assert repair(without_leaf_of(QUIET), "--from", backup, exit_code=1) == WORLD.pairs
    assert repair.report["lost_ranges"], "what came after an older backup may still be lost"
    assert len(repair.keys("from_backup")) == WORLD.leaf_pairs


@pytest.mark.parametrize(
    ("commit", "wanted", "status"), [(0, "built", "uncertain"), (3, "painted", "from_backup")]
)
def test_the_newer_of_a_backup_and_the_commit_before_wins(repair, commit, wanted, status):
    pairs = repair(without_leaf_of(BUSY), "--from", repair.file("b", WORLD.files[commit]), exit_code=None)

    assert (pairs[BUSY], repair.statuses[BUSY]) == (tiles(wanted), status)


def test_a_damaged_backup_is_followed_by_the_next(repair):
    first, second = repair.file("1", without_leaf_of(QUIET)), repair.file("2", harm.without_header(SOUND))

    assert repair(without_leaf_of(QUIET), "--from", first, "--from", second) == WORLD.pairs


def test_the_games_backups_are_named_and_not_used_unasked(repair):
    (repair.folder / "backup").mkdir()
    backups = [repair.file(name, SOUND) for name in ("a.world.bak1", "backup/a.world.bak2")]

    assert QUIET not in repair(without_leaf_of(QUIET), exit_code=1)
    assert repair.report["backups_beside"] == list(map(str, backups))
    assert f"--from {backups[0]}" in sbtool("repair", repair.path, "-o", "-", exit_code=1).stderr


def test_lost_metadata_is_said_to_be_needed(repair):
    assert METADATA not in repair(without_any_metadata(), exit_code=1)
    assert repair.report["needs_metadata"]
    assert "is needed" in sbtool("repair", repair.path, "-o", repair.out, "--force", exit_code=1).stderr


@pytest.mark.parametrize("option", ["--donor", "--from"])
def test_another_world_gives_its_metadata_and_nothing_else(repair, option):
    other = played_world(seed=8)

    pairs = repair(without_any_metadata(), option, repair.file("b", other.to_bytes()), exit_code=1)

    assert pairs.pop(METADATA) == other.pairs[METADATA]
    assert pairs.items() < WORLD.pairs.items()


def test_a_donor_that_is_too_small_is_warned_of(repair):
    donor = write_pairs(repair.folder / "small.world", metadata(0, width=64))

    repair(without_any_metadata(), "--donor", donor, exit_code=1)

    assert "lie outside its 64 by 320 tiles" in repair.report["warnings"][0]


def test_a_value_that_inflates_and_does_not_parse_is_kept(repair):
    pairs = WORLD.pairs | {QUIET: zlib.compress(b"\x04\x83\x7fnewer tiles"), b"\x09abcd": b"raw"}

    assert repair(write_pairs(repair.folder / "b", pairs).read_bytes(), exit_code=1) == pairs
    assert repair.keys("uncertain") == {QUIET}


def test_pairs_in_leaked_blocks_stay_out_and_are_warned_of(repair):
    fewer_children = harm.patched(SOUND, harm.HEADER + harm.BLOCK * harm.live_slot(SOUND)[2] + 3, bytes(4))

    assert repair(fewer_children).items() < WORLD.pairs.items()
    assert "taken as deleted" in repair.report["warnings"][0]


def test_a_star_map_is_told_by_its_blocks(repair):
    chunks = History("Celestial2", 32)
    for visit in range(3):
        records = {x: Record("CelestialChunk", 12, {"chunkIndex": [x, 0], "visit": visit}) for x in range(20)}
        chunks.commit({celestial.chunk_key(x, 0): zlib.compress(encode_record(records[x])) for x in records})

    assert repair(harm.without_header(chunks.to_bytes())) == chunks.pairs
    assert sbtool_json("info", repair.out, "--json")["database"] == "Celestial2"


@pytest.mark.parametrize("name", ["a.world", "link", "backup"])
def test_no_input_is_written_over_even_by_force(repair, name):
    path, backup = repair.file("a.world", HARMLESS["root zeroed"]), repair.file("backup", SOUND)
    (repair.folder / "link").hardlink_to(path)

    result = sbtool("repair", path, "--from", backup, "-o", repair.folder / name, "--force", exit_code=4)

    assert "never writes over" in result.stderr
    assert (path.read_bytes(), backup.read_bytes()) == (HARMLESS["root zeroed"], SOUND)


@pytest.mark.parametrize("data", [b"", bytes(50_000), junk(50_000), SOUND[:512], b"SBVJ01\1A\0\1"], ids=len)
def test_a_file_with_nothing_to_rescue_writes_nothing(repair, data):
    sbtool("repair", repair.file("a.world", data), "-o", repair.out, exit_code=3)

    assert not repair.out.exists()


def test_repair_works_in_a_pipe_and_as_a_dry_run(repair):
    piped = sbtool("repair", "-", "-o", "-", stdin=harm.without_header(SOUND))
    sbtool("repair", "-", "-o", repair.out, "--dry-run", stdin=SOUND)

    assert check_rules(piped.stdout_bytes) == WORLD.pairs
    assert not repair.out.exists()


@settings(max_examples=40)
@given(
    rng=st.integers().map(random.Random),
    lost=st.sets(st.sampled_from([harm.without_free_list, harm.without_root])),
    has_header=st.booleans(),
    share=st.sampled_from([0, 0.013, 0.2]),
)
def test_under_any_mix_of_damage_a_recovered_value_is_the_current_one(
    tmp_path_factory, rng, lost, has_header, share
):
    data = SOUND
    for damage in lost:
        data = damage(data)
    data = harm.scattered(data, 0.04, rng, rng.choice([bytes, rng.randbytes]))
    data = harm.cut(data if has_header else harm.without_header(data), share)
    repair = Repairer(tmp_path_factory.mktemp("mix"))

    pairs = repair(data, exit_code=None)

    assert all(pairs[key] == WORLD.pairs.get(key) for key in repair.keys("recovered"))
    assert not repair.report["complete"] or pairs.keys() == WORLD.pairs.keys()


@pytest.mark.parametrize(
    ("path", "expected"), real_files("starbound", "btree", where=is_modern, largest=360_000)
)
def test_a_real_world_comes_back(repair, path, expected):
    sound = path.read_bytes()
    current, cut = check_rules(sound), harm.cut(sound)
    surviving = [
        pair for blocks, pairs in read_leaves(sound) if max(blocks) < harm.block_count(cut) for pair in pairs
    ]

    for data in (sound, harm.without_header(sound), harm.without_root(sound)):
        assert repair(data) == current
    assert set(surviving) <= set(repair(cut, exit_code=None).items())
    assert repair(cut, "--from", path) == current


@pytest.mark.parametrize(("path", "expected"), real_files("starbound", "btree", where=is_beta_world))
def test_a_real_beta_world_is_refused_even_without_its_header(repair, path, expected):
    headless = repair.file("a.world", harm.without_header(path.read_bytes()))

    assert sbtool("repair", headless, "-o", repair.out, exit_code=None).exit_code in (3, 4)
    assert not repair.out.exists()
