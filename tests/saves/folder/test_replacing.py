"""Changing a few files of a folder, with a snapshot of only those."""

import pytest

from sbtool.core.errors import RefusedError
from sbtool.saves.store.store import Store
from sbtool.saves.transaction import Transaction
from tests.samples.saves import PLANET
from tests.saves.support import HERO, NOVA, write
from tests.support import needs_links


def change(saves, dry_run=False, meanwhile=lambda: None):
    with Transaction(Store(saves.store, dry_run=dry_run), saves.folder, unchecked=True) as transaction:
        transaction.put_checked(saves / HERO, [b"new ", b"hero"])
        transaction.put(saves / "made/deep/file", b"made")
        transaction.remove(saves / NOVA)
        meanwhile()
        return transaction.commit("test", "a note")


def files(saves):
    return {path: content for path, content in saves.tree().items() if content is not None}


def test_its_snapshot_undoes_those_files_and_leaves_the_others(saves):
    before = files(saves)

    changed = change(saves)

    assert changed[2:] == (["made/deep/file"], [HERO], [NOVA])
    assert (saves / HERO).read_bytes() == b"new hero"
    assert changed.undo.files == 2
    write(saves.folder, {PLANET: b"played on"})
    after = files(saves)
    redo = saves.json("restore", changed.undo.id)["undo"]
    assert files(saves) == before | {PLANET: b"played on"}
    saves.run("restore", redo)
    assert files(saves) == after


def test_it_never_stands_for_the_whole_folder(saves):
    whole = saves.backup()
    partial = change(saves).undo.id

    saves.run("prune", "--keep-last", 1)

    assert saves.ids() == [whole, partial]
    assert saves.json("restore", "latest", "--dry-run")["id"] == whole
    assert saves.json("swap")[0]["snapshot"] == whole
    assert "holds only the files" in saves.run("restore", partial, "--character", "Hero", exit_code=2).stderr
    assert b'"format":"sbtool-snapshot"' not in (saves.store / f"snapshots/{partial}.json").read_bytes()


@pytest.mark.parametrize("path", [HERO, NOVA, "made/deep/file"])
def test_what_was_saved_since_it_was_read_is_not_replaced(saves, path):
    with pytest.raises(RefusedError, match="changed meanwhile"):
        change(saves, meanwhile=lambda: write(saves.folder, {path: b"just now"}))

    assert (saves / path).read_bytes() == b"just now"


def test_a_dry_run_lists_the_changes_and_makes_none(saves):
    before = saves.tree(exact=True)

    assert change(saves, dry_run=True)[1:] == (None, ["made/deep/file"], [HERO], [NOVA])
    assert (saves.tree(exact=True), saves.store.exists()) == (before, False)


@needs_links
@pytest.mark.parametrize("target", ["../other disk", "kept here"])
def test_it_goes_through_a_linked_folder(saves, target):
    (saves / "player").rename(saves / target)
    (saves / "player").symlink_to(target)
    hero = (saves / HERO).read_bytes()

    undo = change(saves).undo.id

    assert (saves / "player").is_symlink()
    assert ((saves / HERO).read_bytes(), (saves / NOVA).exists()) == (b"new hero", False)
    saves.run("restore", undo)
    assert ((saves / HERO).read_bytes(), (saves / NOVA).exists()) == (hero, True)
