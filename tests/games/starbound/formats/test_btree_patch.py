"""A large database is changed by replacing a few blocks of a copy."""

import random
import struct

import pytest

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files import staging
from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.btree import edit
from sbtool.games.starbound.formats.btree.patch import UnpatchableError, write_patched
from sbtool.games.starbound.formats.btree.reader import BTree
from tests.games.starbound.btree_rules import check_rules, read_leaves
from tests.games.starbound.corpus import is_modern_world, real_files
from tests.games.starbound.repair.history import played_world
from tests.samples.starbound import entity, read_pairs, region, write_pairs, write_world
from tests.support import overwrite, sbtool, sbtool_json

BLOCK = 64


def key(number):
    return number.to_bytes(5)


def change(path, changes, write=write_patched):
    with Source.open(path) as source:
        write(BTree(source), changes, Destination(path.with_name("out"), force=True))
    return path.with_name("out").replace(path).read_bytes()


def changed(pairs, changes):
    return {key: value for key, value in (pairs | changes).items() if value is not None}


@pytest.fixture
def database(tmp_path):
    """Three levels of indexes, above leaves of two blocks."""
    return write_pairs(
        tmp_path / "a.db", {key(10 * n): bytes([n]) * 70 for n in range(120)}, "Test", 5, BLOCK
    )


@pytest.fixture
def always_patched(monkeypatch):
    monkeypatch.setattr(edit, "PATCH_ABOVE", 0)


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_changes_keeps_the_rules_of_the_game(database, seed):
    chance, pairs, patched = random.Random(seed), read_pairs(database), 0
    for _ in range(40):
        start = chance.randrange(1300)
        changes = {key(start + n): chance.randbytes(chance.choice([0, 9, 48, 300])) for n in range(seed * 9)}
        changes |= {old: chance.choice([None, b"new"]) for old in chance.sample(sorted(pairs), 3)}
        pairs = changed(pairs, changes)
        try:
            data = change(database, changes)
            patched += 1
        except UnpatchableError:
            data = change(database, changes, edit.rebuild)
        assert check_rules(data) == pairs
    assert patched > 30


def test_a_root_that_overflows_gets_one_above_it(tmp_path):
    path = write_pairs(tmp_path / "a.db", {key(n << 16): bytes(40) for n in range(3)}, "Test", 5, BLOCK)
    changes = {key(n): bytes(40) for n in range(1, 300)}
    expected = read_pairs(path) | changes

    assert check_rules(change(path, changes)) == expected


def test_a_value_of_the_same_size_changes_only_its_own_blocks(database):
    old = database.read_bytes()

    new = change(database, {key(500): bytes(70)})

    assert len(new) == len(old)
    assert sum(a != b for a, b in zip(old, new, strict=True)) == 70


def test_freed_blocks_are_used_again(database):
    sizes = [len(change(database, {key(500): bytes(size)})) for size in (5000, 1, 5000, 1, 5000)]

    assert len(set(sizes)) == 1


def test_a_file_with_two_commits_and_a_free_list_is_patched(tmp_path):
    path, world = tmp_path / "a.world", played_world()
    path.write_bytes(world.to_bytes())
    changes = {bytes(5): bytes(3000)}

    data = change(path, changes)

    assert check_rules(data) == world.pairs | changes
    assert len(data) == len(world.to_bytes())


@pytest.mark.parametrize(("path", "facts"), real_files("starbound", "btree", where=is_modern_world))
def test_real_worlds_are_patched(tmp_path, always_patched, path, facts):
    copy, pairs = tmp_path / "a.world", read_pairs(path)
    copy.write_bytes(path.read_bytes())
    changes = {bytes(5): bytes(70_000), max(pairs): b"", b"\x09" * 5: b"new"}

    assert check_rules(change(copy, changes, edit.rewrite)) == pairs | changes


def leaf_offset(path, number, part=0):
    return 512 + BLOCK * read_leaves(path.read_bytes())[number][0][part]


def without_a_mark(path):
    overwrite(path, leaf_offset(path, 100, 1), b"XX")


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-BLOCK])


def with_a_shared_block(path):
    shared = read_leaves(path.read_bytes())[50][0][1]
    overwrite(path, leaf_offset(path, 100) + BLOCK - 4, shared.to_bytes(4))


@pytest.mark.parametrize("damage", [without_a_mark, cut_short, with_a_shared_block])
def test_damage_to_the_blocks_anywhere_is_still_refused(database, always_patched, damage):
    damage(database)

    with pytest.raises(FormatError, match="block"):
        change(database, {key(500): b"new"}, edit.rewrite)
    assert list(database.parent.iterdir()) == [database]


def with_an_endless_leaf(path):
    overwrite(path, leaf_offset(path, 100, 1) + BLOCK - 4, bytes(4))


def with_a_used_block_listed_as_free(path):
    data = path.read_bytes()
    listing = struct.pack(">2sIII", b"FF", 0xFFFFFFFF, 1, read_leaves(data)[100][0][0]).ljust(BLOCK, b"\0")
    path.write_bytes(data + listing)
    overwrite(path, 33, struct.pack(">Iq", (len(data) - 512) // BLOCK, len(data) + BLOCK))


def with_padding(path):
    path.write_bytes(path.read_bytes() + bytes(BLOCK))


@pytest.mark.parametrize("size", [1, 70, 1000])
@pytest.mark.parametrize("flaw", [with_an_endless_leaf, with_a_used_block_listed_as_free, with_padding])
def test_a_flaw_that_hides_no_pair_is_still_mended(database, always_patched, flaw, size):
    expected = read_pairs(database) | {key(500): bytes(size)}
    flaw(database)

    assert check_rules(change(database, {key(500): bytes(size)}, edit.rewrite)) == expected


def test_a_copy_that_does_not_read_back_is_refused(database, monkeypatch):
    def spoil(_):
        (temporary,) = database.parent.glob("*.sbtool-tmp")
        overwrite(temporary, leaf_offset(database, 100) + 30, b"?")

    monkeypatch.setattr(staging, "sync_file", spoil)

    with pytest.raises(RefusedError, match="does not read back"):
        change(database, {key(500): b"new"})


def test_set_patches_a_large_world_and_compact_still_frees_its_blocks(tmp_path):
    path = write_world(tmp_path / "a.world", [region(0, 0, [entity("sign", 1, 1, text="a")])])
    bulk = {b"\x09" + n.to_bytes(4): bytes(2000) for n in range(1100)}
    original = write_pairs(path, read_pairs(path) | bulk).read_bytes()

    sbtool("set", path, "entities.0,0[0].content.text", random.Random(1).randbytes(9000).hex())
    sbtool("set", path, "entities.0,0[0].content.text", "b")
    patched = path.read_bytes()
    sbtool("btree", "compact", path)

    assert sbtool_json("get", path, "entities.0,0[0].content.text", "--json") == "b"
    assert check_rules(patched) == check_rules(path.read_bytes())
    assert len(patched) > len(original) == path.stat().st_size
