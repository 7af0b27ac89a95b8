"""The library's functions for save folders, against their commands."""

import zipfile
from io import BytesIO

import pytest

import sbtool as library
from tests.samples.saves import write_storage
from tests.saves.support import HERO, Saves, write


@pytest.fixture
def saves(tmp_path):
    return Saves(write_storage(tmp_path / "storage"), tmp_path / "store")


def test_listings_are_those_of_the_commands(saves):
    snapshot = library.backup(saves.folder, store=saves.store, message="note")

    assert [(row["id"], row["note"]) for row in saves.json("history")] == [(snapshot["id"], "note")]
    assert list(library.history(saves.folder, store=saves.store)) == saves.json("history")
    assert list(library.list_saves(saves.folder, store=saves.store)) == saves.json("list")
    assert list(library.list_profiles(saves.folder, store=saves.store)) == saves.json("swap")


def test_a_backup_gives_its_warnings_in_the_result_and_as_they_arise(saves):
    library.backup(saves.folder)
    write(saves.folder, {HERO: b"ruined"})
    heard = []

    result = library.backup(saves.folder, on_warning=heard.append)

    assert result.warnings == heard
    assert "no longer opens" in heard[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda folder, **options: library.clone("Hero", "Twin", folder, **options),
        lambda folder, **options: library.swap_ships("Hero", "Nova", folder, **options),
        lambda folder, **options: library.swap("fresh", folder, new=True, empty=True, **options),
        lambda folder, **options: library.import_(
            folder.with_name("hero.zip"), folder, name="Twin", **options
        ),
        lambda folder, **options: library.restore("latest", folder, **options),
    ],
)
def test_a_change_can_be_tried_and_is_undone_from_its_result(saves, change):
    library.backup(saves.folder, store=saves.store)
    library.export("Hero", saves.folder, output=saves.folder.with_name("hero.zip"))
    write(saves.folder, {"played": b""})
    before = saves.tree()

    tried = change(saves.folder, store=saves.store, dry_run=True)
    assert (saves.tree(), tried.undo_command) == (before, None)
    result = change(saves.folder, store=saves.store)
    assert saves.tree() != before
    assert len(result.files) == len(tried.files) > 0

    library.undo(result)
    assert saves.tree() == before
    with pytest.raises(library.UsageError, match="nothing to undo"):
        library.undo(tried)


def test_an_undo_refuses_to_discard_play_unless_it_is_told_to(saves):
    result = library.set(saves / HERO, "identity.name", "Wren")
    library.set(saves / HERO, "identity.name", "Later")

    with pytest.raises(library.RefusedError, match="has changed since"):
        library.undo(result)
    library.undo(result, discard_changes=True)

    assert library.get(saves / HERO, "identity.name") == "Hero"


def test_verify_and_prune(saves):
    first, second = (library.backup(saves.folder, store=saves.store)["id"] for _ in range(2))

    assert library.prune(saves.folder, store=saves.store, keep_last=1)["removed"] == [first]
    assert library.verify(second, store=saves.store).ok
    saves.object_with((saves / HERO).read_bytes()).unlink()
    result = library.verify(store=saves.store)
    assert (result.ok, [fault["path"] for fault in result["faults"]]) == (False, [HERO])
    with pytest.raises(library.UsageError):
        library.prune(saves.folder, store=saves.store)


def test_an_export_without_an_output_is_in_the_result(saves):
    data = library.export("Hero", saves.folder).data

    assert any(name.endswith(".player") for name in zipfile.ZipFile(BytesIO(data)).namelist())


def test_an_empty_choice_or_name_never_means_everything(saves):
    library.backup(saves.folder)

    for call in (lambda: library.restore("latest", saves.folder, characters=[]), lambda: library.backup("")):
        with pytest.raises(library.UsageError):
            call()


def test_a_misspelt_option_is_refused(saves):
    with pytest.raises(TypeError, match="dryrun"):
        library.clone("Hero", "Twin", saves.folder, dryrun=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda folder, **options: library.backup(5, **options),
        lambda folder, **options: library.backup(folder, message=5, **options),
        lambda folder, **options: library.verify(5, **options),
        lambda folder, **options: library.prune(folder, keep_last="5", **options),
        lambda folder, **options: library.prune(folder, keep_last=-1, **options),
        lambda folder, **options: library.restore(5, folder, **options),
        lambda folder, **options: library.restore("latest", folder, worlds=[5], **options),
        lambda folder, **options: library.restore("latest", folder, box=5, **options),
        lambda folder, **options: library.restore("latest", folder, worlds="x", rect="0,0,8,8", **options),
        lambda folder, **options: library.undo(None, **options),
        lambda folder, **options: library.swap(5, folder, new=True, **options),
        lambda folder, **options: library.clone("Hero", None, folder, **options),
        lambda folder, **options: library.swap_ships("Hero", 5, folder, **options),
        lambda folder, **options: library.export("Hero", folder, output=5, **options),
        lambda folder, **options: library.import_(b"hero.zip", folder, **options),
    ],
)
def test_a_wrong_python_value_is_a_usage_error(saves, call):
    with pytest.raises(library.UsageError):
        call(saves.folder, store=saves.store)


def test_a_change_of_several_folders_is_undone_in_each(saves, tmp_path):
    other = Saves(write_storage(tmp_path / "other" / "storage"), saves.store)
    before = saves.tree(), other.tree()

    result = library.replace("Hero", "Wren", saves.folder, other.folder, exact=True, store=saves.store)
    assert (len(result.undo_commands), result.undo_command) == (2, None)
    undone = library.undo(result)

    assert (saves.tree(), other.tree()) == before
    assert undone.files == result.files[::-1]
