"""Objects as patches and in pieces: what they save, and what a bad one takes with it."""

import errno
import hashlib
import os
import tempfile
import tracemalloc

import pytest

from sbtool.saves.entries import Entry
from sbtool.saves.store import frames
from sbtool.saves.store.new_objects import MOST_PATCHES
from sbtool.saves.store.store import Store
from tests.saves.support import Saves, rot, version, write

A, B = "player/a.txt", "player/b.txt"
LARGE = 40_000


def cut_keeping_its_time(path):
    status = path.stat()
    os.truncate(path, status.st_size - 1)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def overwrite(path):
    path.write_bytes(bytes(path.stat().st_size))


harms = pytest.mark.parametrize("harm", [rot, cut_keeping_its_time, overwrite, os.unlink])


@pytest.fixture
def saves(tmp_path):
    return Saves(write(tmp_path / "storage", {"universe/x": b"x", "player/y": b"y"}), tmp_path / "store")


def back_up(saves, *contents):
    return [write(saves.folder, {A: content}) and saves.backup() for content in contents]


def stored(saves, snapshot_id, path=A):
    store = Store(saves.store)
    (snapshot,) = (each for each in store.snapshots if each.id == snapshot_id)
    return b"".join(store.objects.read(store.entries(snapshot)[path]))


def is_patch(saves, content):
    return ".from." in saves.object_with(content).name


def faults(saves):
    return saves.json("verify", exit_code=1)["faults"]


def test_objects_are_compressed_and_the_reported_size_is_not(saves):
    write(saves.folder, {A: bytes(100_000)})

    assert saves.json("backup")["added_size"] == 100_002
    assert saves.stored_size() < 200


@pytest.mark.parametrize("size", [8000, LARGE])
def test_a_small_change_takes_little_space(saves, small_pieces, size):
    back_up(saves, version(0, size))
    before = saves.stored_size()

    (snapshot,) = back_up(saves, version(1, size))

    assert saves.stored_size() - before < 600
    assert stored(saves, snapshot) == version(1, size)


@pytest.mark.parametrize("size", [0, 1, 16383, 16384, 16385, 20480, 20481])
@pytest.mark.parametrize("step", [1000, 4096, 100_000])
def test_every_size_comes_back_however_it_was_handed_in(tmp_path, small_pieces, size, step):
    content, store = os.urandom(size), Store(tmp_path / "store")
    with store.locked(create=True), store.new_objects() as new:
        new.keep(staged := new.copy(content[start : start + step] for start in range(0, size, step)))
        new.commit()

    with store.objects.open(Entry(A, "file", 0, 0, 0, 0, staged.size, staged.sha256)) as file:
        assert file.read() == content


def test_files_of_megabytes_come_back_and_are_stored_once(saves):
    """These are streamed at first, and then patched further back than zstd's usual window."""
    write(saves.folder, {B: version(0, 3 << 20)})
    ids = back_up(saves, version(0, 3 << 20), version(1, 3 << 20))

    assert [stored(saves, each) for each in ids] == [version(0, 3 << 20), version(1, 3 << 20)]
    assert saves.stored_size() < (3 << 20) + 5000


def test_one_bad_object_takes_a_bounded_part_of_a_history(saves):
    ids = back_up(saves, *map(version, range(MOST_PATCHES + 3)))
    rot(base := saves.object_with(version(0)))

    found = faults(saves)

    assert sorted(each for fault in found for each in fault["snapshots"]) == sorted(ids[: MOST_PATCHES + 1])
    assert {(fault["path"], os.path.basename(fault["file"])) for fault in found} == {(A, base.name)}
    assert stored(saves, ids[-1]) == version(MOST_PATCHES + 2)


def test_a_bad_patch_takes_only_itself(saves):
    ids = back_up(saves, *map(version, range(3)))
    rot(saves.object_with(version(1)))

    assert [fault["snapshots"] for fault in faults(saves)] == [[ids[1]]]


@harms
def test_nothing_is_patched_against_a_bad_base(saves, harm):
    back_up(saves, version(0))
    harm(saves.object_with(version(0)))

    (snapshot,) = back_up(saves, version(1))

    assert stored(saves, snapshot) == version(1)


@harms
@pytest.mark.parametrize("victim", [0, 1])
def test_an_unchanged_file_is_mended_when_its_patch_or_its_base_is_bad(saves, harm, victim):
    ids = back_up(saves, version(0), version(1))
    harm(saves.object_with(version(victim)))
    if harm is rot:
        faults(saves)

    saves.backup()

    assert stored(saves, ids[1]) == version(1)
    assert not is_patch(saves, version(1))


def test_finding_a_bad_base_mends_the_unchanged_files_that_share_it(saves):
    write(saves.folder, {B: version(0)})
    back_up(saves, version(0), version(1))
    rot(saves.object_with(version(0)))
    write(saves.folder, {A: version(2)})

    assert "is damaged" in saves.run("backup").stderr

    saves.run("verify")


def test_a_lost_base_that_comes_back_stands_alone_and_mends_its_patches(saves):
    back_up(saves, version(0), version(1), version(2))
    saves.object_with(version(0)).unlink()

    back_up(saves, version(3), version(0))

    saves.run("verify")


@harms
@pytest.mark.parametrize("victim", ["a piece", "the list"])
def test_a_large_file_is_mended(saves, small_pieces, harm, victim):
    content = version(0, LARGE)
    back_up(saves, content)
    harm(culprit := saves.object_with(content if victim == "the list" else content[4096:8192]))
    if harm is rot:
        assert [os.path.basename(fault["file"]) for fault in faults(saves)] == [culprit.name]

    saves.backup()

    saves.run("verify")


@pytest.mark.parametrize("size", [8000, LARGE])
def test_prune_keeps_a_base_for_as_long_as_it_is_needed(saves, small_pieces, size):
    *_, last = back_up(saves, *(version(number, size) for number in range(3)))

    assert saves.json("prune", "--keep-last", 1)["freed_size"] > 0
    assert stored(saves, last) == version(2, size)

    back_up(saves, b"gone")
    saves.run("prune", "--keep-last", 1)
    assert len(list(saves.store.glob("objects/*/*"))) == 3


def test_a_file_that_shrank_does_not_hold_on_to_its_large_base(saves):
    back_up(saves, version(0, LARGE), version(0, LARGE)[:2000])

    assert saves.json("prune", "--keep-last", 1)["freed_size"] > LARGE


def test_prune_removes_nothing_while_it_cannot_tell_the_pieces_of_a_file(saves, small_pieces):
    first, *_ = back_up(saves, version(0, LARGE), b"small", b"smaller")
    rot(saves.object_with(version(0, LARGE)))
    before = saves.stored_size()

    assert "--drop" in saves.run("prune", "--drop", saves.ids()[1], exit_code=3).stderr

    assert (saves.stored_size(), len(saves.ids())) == (before, 3)
    saves.run("prune", "--drop", first)


def test_prune_keeps_an_earlier_copy_if_it_has_no_room_to_open_the_later(saves, small_pieces, monkeypatch):
    ids = back_up(saves, version(0, LARGE), version(1, LARGE))

    def no_room():
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(tempfile, "TemporaryFile", no_room)

    assert "could not be checked" in saves.run("prune", "--keep-last", 1).stderr
    assert saves.ids() == ids


def test_a_plain_object_of_version_1_can_be_a_base(saves):
    back_up(saves, version(0))
    packed = saves.object_with(version(0))
    packed.with_name(packed.name[:64]).write_bytes(version(0))
    packed.unlink()

    (snapshot,) = back_up(saves, version(1))
    saves.run("prune", "--keep-last", 1)

    assert is_patch(saves, version(1))
    assert stored(saves, snapshot) == version(1)


def test_a_frame_that_holds_more_than_its_file_is_not_unpacked(saves):

    back_up(saves, version(0))
    saves.object_with(version(0)).write_bytes(frames.compress(bytes(30 << 20)))

    tracemalloc.start()
    try:
        assert [fault["path"] for fault in faults(saves)] == [A]
        assert tracemalloc.get_traced_memory()[1] < 15 << 20
    finally:
        tracemalloc.stop()


def test_patches_that_name_each_other_are_only_damaged(saves):
    back_up(saves, version(0), version(1))
    base, other = saves.object_with(version(0)), hashlib.sha256(version(1)).hexdigest()
    base.rename(base.with_name(base.name.replace(".zst", f".from.{other}.zst")))

    assert len(faults(saves)) == 2
    saves.run("prune", "--keep-last", 1)
