import random
import shutil

import pytest

from tests.samples.saves import PLANET
from tests.saves.support import HERO, Saves, minecraft_world, tree, write
from tests.support import needs_links

pytestmark = needs_links


@pytest.fixture
def elsewhere(saves, tmp_path):
    """The universe, moved to another disk."""
    moved = (saves / "universe").rename(tmp_path / "other disk")
    (saves / "universe").symlink_to(moved)
    return moved


def test_a_linked_save_folder_is_the_folder_that_it_leads_to(saves, tmp_path):
    (tmp_path / "link").symlink_to(saves.folder)

    snapshot = Saves(tmp_path / "link", saves.store).backup()

    assert saves.ids() == [snapshot]


def test_a_linked_universe_is_backed_up_and_restored_through_its_link(saves, elsewhere):
    before = tree(elsewhere, exact=True)
    saves.backup()
    write(saves.folder, {PLANET: b"later", "universe/new.world": b""})

    saves.run("restore", "latest")

    assert (saves / "universe").is_symlink()
    assert tree(elsewhere, exact=True) == before


def test_a_linked_file_is_restored_through_its_link(saves, tmp_path):
    target = (saves / HERO).rename(tmp_path / "in the cloud")
    (saves / HERO).symlink_to(target)
    before = target.read_bytes()
    saves.backup()
    target.write_bytes(b"later")

    saves.run("restore", "latest")

    assert (saves / HERO).is_symlink()
    assert target.read_bytes() == before


def test_a_copy_elsewhere_shares_nothing_with_the_original(saves, elsewhere, tmp_path):
    saves.backup()

    saves.run("restore", "latest", "--to", tmp_path / "copy")

    assert not (tmp_path / "copy/universe").is_symlink()
    assert tree(tmp_path / "copy/universe") == tree(elsewhere)


@pytest.mark.parametrize("changed", [False, True])
def test_a_lost_link_comes_back_only_if_its_target_is_as_it_was(saves, elsewhere, changed):
    before = tree(elsewhere)
    saves.backup()
    shutil.rmtree(saves.folder)
    outside = tree(write(elsewhere, {"120_-45_7_2.world": b"in no snapshot"} if changed else {}))

    saves.run("restore", "latest")

    assert (saves / "universe").is_symlink() != changed
    assert (tree(saves / "universe"), tree(elsewhere)) == (before, outside)


@pytest.mark.parametrize(("path", "target"), [(HERO, "file"), ("universe", "")])
def test_a_link_that_the_snapshot_lacks_is_not_written_through(saves, tmp_path, path, target):
    before = saves.tree()
    saves.backup()
    outside = write(tmp_path / "outside", {"file": b"mine"})
    (saves / path).rename(tmp_path / "gone")
    (saves / path).symlink_to(outside / target)
    linked = saves.tree()

    undo = saves.json("restore", "latest")["undo"]
    assert (saves.tree(), tree(outside)) == (before, {"file": b"mine"})
    saves.run("restore", undo)
    assert saves.tree() == linked


def test_other_links_are_kept_as_links(saves, tmp_path):
    outside = write(tmp_path / "outside", {"big.pak": b"mods"})
    links = {
        "mods": outside,
        "dangling": "nowhere",
        "loop": "loop",
        "universe/up": "..",
        "player/all": tmp_path,
    }
    for name, target in links.items():
        (saves / name).symlink_to(target)

    result = saves.run("backup")
    for name in links:
        (saves / name).unlink()
    saves.run("restore", "latest")

    assert f"is a link to {outside}, which is not backed up" in result.stderr
    assert saves.json("history")[-1]["files"] == 10
    assert {name: str((saves / name).readlink()) for name in links} == {n: str(t) for n, t in links.items()}


def test_characters_are_found_behind_a_link_inside_the_folder(saves):
    (saves / "player").rename(saves / "player.modded")
    (saves / "player").symlink_to("player.modded")

    uuid = saves.json("clone", "Hero", "--name", "Two")["uuid"]

    assert (saves / f"player/{uuid}.player").is_file()
    assert (saves / "player").is_symlink()


def test_a_linked_world_survives_a_swap_away_and_back(tmp_path):
    saves = Saves(minecraft_world(tmp_path / "saves/home", "Home").parent, tmp_path / "store")
    shared = minecraft_world(tmp_path / "shared", "Shared")
    (saves / "shared").symlink_to(shared)
    before = saves.tree(), tree(shared)

    saves.run("swap", "fresh", "--new", "--empty")
    assert (saves.tree(), tree(shared)) == ({}, before[1])
    saves.run("swap", "default")
    assert (saves.tree(), tree(shared)) == before


def test_a_store_behind_a_link_of_the_folder_is_refused(saves, elsewhere):
    result = Saves(saves.folder, elsewhere / "store").run("backup", exit_code=4)

    assert "the store is inside the save folder" in result.stderr


def scramble(folder, chance, outside, depth=3):
    for name in chance.sample("abc", chance.randrange(4)):
        kind = chance.choice(["file", "link", "folder", "folder"][: 2 + 2 * bool(depth)])
        if kind == "file":
            (folder / name).write_bytes(chance.choice([b"", b"one", b"two"]))
        elif kind == "link":
            (folder / name).symlink_to(chance.choice(["a", "../b", "nowhere", outside, outside / "a"]))
        else:
            (folder / name).mkdir()
            scramble(folder / name, chance, outside, depth - 1)


@pytest.mark.parametrize("game", ["player", "server-database"])
def test_any_tree_of_files_folders_and_links_becomes_any_other(tmp_path, game):
    """Starbound's folder keeps these links as links, and StarMade's follows them."""
    chance, saves = random.Random(game), Saves(tmp_path / "saves", tmp_path / "store")
    outside = write(tmp_path / "outside", {"a/b": b"mine", "c": b"mine too"})
    untouched, states = tree(outside), {}
    for _ in range(12):
        shutil.rmtree(saves.folder, ignore_errors=True)
        (saves / game).mkdir(parents=True)
        scramble(saves / game, chance, outside)
        states[saves.backup()] = saves.tree(exact=True)

    for snapshot in chance.choices(list(states), k=24):
        saves.run("restore", snapshot)
        assert (saves.tree(exact=True), tree(outside)) == (states[snapshot], untouched)
