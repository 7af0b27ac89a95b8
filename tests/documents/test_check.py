"""check reports every fault, with its place and a next step, and raises no false alarm."""

import hashlib
import json
import struct
import zipfile
import zlib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbtool.games.starbound.formats.world.keys import region_key, unique_index_key
from tests import samples
from tests.games.starbound import beta
from tests.games.starbound.corpus import real_files
from tests.games.starbound.repair.history import played_world
from tests.samples import damaged as harm
from tests.samples.damaged import patched
from tests.samples.starbound import write_pairs, write_player
from tests.support import sbtool, sbtool_json

WORLD = played_world()
SOUND = WORLD.to_bytes()
FREE_HEAD, _, ROOT, _ = harm.live_slot(SOUND)
TILES = region_key(1, (6, 0))
LEAF = WORLD.blocks_holding(TILES)
SIZE_FIELD = 54


def at(block, offset=0):
    return harm.HEADER + block * harm.BLOCK + offset


def u32(number):
    return struct.pack(">I", number)


@pytest.fixture
def check(tmp_path):
    def run(data, name="a.world", exit_code=1):
        (tmp_path / name).write_bytes(data)
        return sbtool_json("check", tmp_path / name, "--json", exit_code=exit_code)["findings"]

    return run


def world_with(tmp_path, changes):
    pairs = {key: value for key, value in (WORLD.pairs | changes).items() if value is not None}
    return write_pairs(tmp_path / "made", pairs).read_bytes()


FAULTS = {
    "its header is lost": harm.without_header(SOUND),
    "loads only a": patched(SOUND, 12, b"Wnrld4"),
    "it is cut short": harm.cut(SOUND),
    "the game will cut data off": patched(SOUND, SIZE_FIELD, struct.pack(">q", at(3))),
    "no whole number of blocks": patched(SOUND + b"..", SIZE_FIELD, struct.pack(">q", len(SOUND) + 1)),
    "should start with II": harm.without_root(SOUND),
    "should start with LL": harm.overwrite_blocks(SOUND, LEAF[1:2]),
    "should start with FF": harm.without_free_list(SOUND),
    "is an index of level": patched(SOUND, at(ROOT, 2), b"\x09"),
    "keys are out of order": patched(SOUND, at(ROOT, 11), b"\xff"),
    "claims 999 keys": patched(SOUND, at(ROOT, 3), u32(999)),
    "is reached twice": patched(SOUND, at(ROOT, 7), u32(ROOT)),
    "where no look-up finds it": patched(SOUND, at(LEAF[0], 6), region_key(1, (0, 99))),
    "has key 0100000063 out of order": patched(
        SOUND, SOUND.index(TILES, at(LEAF[0])), region_key(1, (0, 99))
    ),
    "is an empty leaf": patched(SOUND, at(LEAF[0], 2), u32(0)),
    "the game hangs": patched(SOUND, at(LEAF[-1] + 1, -4), u32(0)),
    "in the middle of a pair": patched(SOUND, at(LEAF[0] + 1, -4), b"\xff" * 4),
    "that are in use": patched(SOUND, at(FREE_HEAD, 10), u32(LEAF[0])),
    "names blocks twice": patched(SOUND, at(FREE_HEAD, 10), u32(WORLD.free[1])),
    "past the end of the file": patched(SOUND, at(FREE_HEAD, 10), u32(99999)),
    "claims 600 free blocks": patched(SOUND, at(FREE_HEAD, 6), u32(600)),
    "a cycle": patched(SOUND, at(FREE_HEAD, 2), u32(FREE_HEAD)),
    "compressed data is damaged": patched(SOUND, at(LEAF[0], 100), b"flip"),
}


@pytest.mark.parametrize("problem", FAULTS)
def test_a_fault_has_its_place_and_a_next_step(check, problem):
    found = next(finding for finding in check(FAULTS[problem]) if problem in finding["problem"])

    assert found["severity"] == "fault" and found["place"] and "sbtool repair" in found["advice"]


def test_every_fault_is_reported_and_not_just_the_first(check):
    places = [(1, 1), (4, 4), (7, 4)]
    data = harm.overwrite_blocks(SOUND, [WORLD.blocks_holding(region_key(1, place))[0] for place in places])

    assert len(check(harm.without_free_list(patched(data, at(LEAF[0], 100), b"flip")))) == 5


def test_a_value_that_does_not_parse_is_named_by_region(check, tmp_path):
    (finding,) = check(world_with(tmp_path, {region_key(2, (3, 4)): zlib.compress(b"\x05no")}))

    assert finding["place"].startswith("entities of region 3,4, key 0200030004")
    assert "btree rm" in finding["advice"]


def test_a_world_needs_its_metadata(check, tmp_path):
    (finding,) = check(world_with(tmp_path, {bytes(5): None}))

    assert "no metadata" in finding["problem"] and "--donor" in finding["advice"]


@pytest.mark.parametrize(
    ("gone", "problem"),
    [(unique_index_key("gate"), "miss entities"), (region_key(2, (1, 1)), "not in that region")],
)
def test_indexes_that_disagree_with_the_entities_are_a_note(check, tmp_path, gone, problem):
    (finding,) = check(world_with(tmp_path, {gone: None}), exit_code=0)

    assert finding["severity"] == "note" and problem in finding["problem"] and "gate" in finding["problem"]


@pytest.mark.parametrize(
    ("data", "problem"),
    [(SOUND + bytes(3000), "3000 unused"), (patched(SOUND, at(FREE_HEAD, 6), u32(0)), "wastes")],
    ids=["tail", "leak"],
)
def test_wasted_space_is_a_note(check, data, problem):
    (finding,) = check(data, exit_code=0)

    assert problem in finding["problem"]


def test_only_a_sound_fail_file_is_put_down_to_a_version_mismatch(check):
    assert "version mismatch" in str(check(SOUND, "a.world.1387816918356.fail", exit_code=0))
    assert "version mismatch" not in str(check(harm.cut(SOUND), "a.world.1387816918356.fail"))


def test_a_beta_pak_is_checked_as_a_database_and_against_its_hashes(check):
    def key(path):
        return hashlib.sha256(path).digest()

    index = b"\1" + beta.string("/a.txt") + b"\x20" + key(b"hello")
    data = beta.database("SBBF03", "Assets2", 32, {key(b"_index"): index, key(b"/a.txt"): b"hello"})

    assert all(finding["severity"] == "note" for finding in check(data, "a.modpak", exit_code=0))
    assert "does not match the hash" in str(check(data.replace(b"hello", b"jello"), "a.modpak"))
    assert "points to block 0" in str(check(data[:-4] + bytes(4), "a.modpak"))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_is_checked_to_the_end_and_other_files_are_counted(tmp_path, jobs):
    (tmp_path / "ships").mkdir()
    (tmp_path / "ships" / "a.shipworld").write_bytes(harm.without_root(SOUND))
    (tmp_path / "ships" / "a.shipworld.bak1").write_bytes(SOUND)
    (tmp_path / "cut.player").write_bytes(write_player(tmp_path / "hero.player").read_bytes()[:50])
    (tmp_path / "notes.txt").write_text("dig here")

    result = sbtool("check", tmp_path, "--jobs", jobs, exit_code=1)

    assert result.stderr == "Checked 4 files: 2 sound, 2 damaged; skipped 1 of no known format\n"
    assert f"{tmp_path / 'cut.player'}: next: restore it from a backup\n" in result.stdout
    assert f"the game keeps {tmp_path / 'ships' / 'a.shipworld.bak1'}" in result.stdout
    assert "hero.player" not in result.stdout


def test_the_samples_of_every_format_are_sound(tmp_path):
    samples.populate(tmp_path)

    verdicts = list(map(json.loads, sbtool("check", tmp_path, "--json", exit_code=1).stdout.splitlines()))

    damaged = {verdict["file"] for verdict in verdicts if verdict["status"] == "damaged"}
    assert damaged == {str(tmp_path / "damaged.world"), str(tmp_path / "headless.world")}
    assert {"BTreeDB5", "SBVJ01", "SBAsset6", "nbt", "region"} < {verdict["format"] for verdict in verdicts}


def test_a_named_file_of_no_known_format_is_a_fault(check):
    assert "not a format that sbtool knows" in check(b"dig here", "notes.txt")[0]["problem"]


def test_a_file_that_cannot_be_read_is_exit_4_and_the_rest_is_checked(tmp_path):
    result = sbtool("check", tmp_path / "missing", "-", stdin=SOUND, exit_code=4)

    assert "missing: fault: No such file" in result.stdout and "<stdin>: sound" in result.stdout


def test_a_name_cannot_steer_the_terminal(tmp_path):
    data = patched(SOUND, 12, b"\x1b[2J\n\0")
    (tmp_path / "a.world").write_bytes(data)

    assert "\\u001b[2J\\n" in sbtool("check", tmp_path, exit_code=1).stdout


@settings(max_examples=40)
@given(
    block=st.sampled_from([-1, ROOT, FREE_HEAD, *LEAF]),
    offset=st.integers(0, 70),
    new=st.binary(min_size=1, max_size=4),
)
def test_any_change_to_the_structure_gets_an_answer_from_check_and_repair(block, offset, new):
    data = patched(SOUND, offset if block < 0 else at(block, offset), new)

    assert sbtool("check", "-", stdin=data, exit_code=None).exit_code in (0, 1)
    assert sbtool("repair", "-", "-o", "-", stdin=data, exit_code=None).exit_code in (0, 1)


@pytest.mark.parametrize(("path", "expected"), real_files("starbound"))
def test_no_real_file_raises_a_false_alarm(path, expected):
    assert sbtool_json("check", path, "--json")["status"] == "sound"


def test_an_archive_that_sbtool_cannot_unpack_is_unreadable_and_not_damaged():
    with zipfile.ZipFile("bzip2.sment", "w", zipfile.ZIP_BZIP2) as archive:
        for file in Path("Scout").rglob("*.*"):
            archive.write(file)

    result = sbtool("check", "bzip2.sment", exit_code=4)

    assert "(bzip2) is not supported" in result.stdout
    assert "damaged" not in result.output
