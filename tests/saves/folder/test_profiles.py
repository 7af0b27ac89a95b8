import pytest

from tests.saves.support import HERO, Saves, minecraft_world, rot, write


def profiles(saves):
    return {profile["name"]: profile["current"] for profile in saves.json("swap")}


def test_each_profile_comes_back_as_it_was_left(saves):
    vanilla = saves.tree(exact=True)
    assert profiles(saves) == {"default": True}

    saves.run("swap", "modded ✓", "--new")
    assert saves.tree(exact=True) == vanilla
    write(saves.folder, {HERO: b"modded", "universe/new.world": b""})
    modded = saves.tree(exact=True)

    assert saves.json("swap", "default")["previous"] == "modded ✓"
    assert saves.tree(exact=True) == vanilla
    saves.run("swap", "modded ✓")
    assert saves.tree(exact=True) == modded
    assert profiles(saves) == {"default": False, "modded ✓": True}
    assert "already holds" in saves.run("swap", "modded ✓").stderr


def test_an_empty_profile_keeps_the_settings(saves):
    saves.run("swap", "fresh", "--new", "--empty")

    assert sorted(saves.tree()) == ["player", "starbound.config", "universe"]


def test_a_profile_with_nothing_in_it_can_be_left_and_returned_to(tmp_path):
    saves = Saves(minecraft_world(tmp_path / "world", "Home"), tmp_path / "store")
    before = saves.tree()

    saves.run("swap", "fresh", "--new", "--empty")
    saves.run("swap", "default")
    assert saves.tree() == before
    saves.run("swap", "fresh")
    assert saves.tree() == {}


@pytest.mark.parametrize(
    ("arguments", "exit_code"),
    [(["typo"], 1), (["default", "--new"], 4), (["--new"], 2), (["x", "--empty"], 2), (["", "--new"], 2)],
)
def test_a_wrong_request_changes_nothing(saves, arguments, exit_code):
    before = saves.tree()

    saves.run("swap", *arguments, exit_code=exit_code)

    assert (saves.tree(), saves.ids()) == (before, [])


def test_latest_is_of_the_profile_in_use(saves):
    saves.run("swap", "modded", "--new")
    write(saves.folder, {"mod": b""})
    saves.run("swap", "default")

    saves.run("restore", "latest")

    assert "mod" not in saves.tree()


def test_a_damaged_manifest_does_not_bring_back_an_older_state_in_silence(saves):
    saves.backup()
    saves.run("swap", "modded", "--new")
    rot(saves.store / f"snapshots/{saves.ids()[1]}.json")

    assert "checksum" in saves.run("swap", "default", exit_code=3).stderr


def test_a_moved_folder_takes_its_snapshots_and_profiles_along(saves, tmp_path):
    vanilla = saves.tree()
    saves.run("swap", "modded", "--new")
    write(saves.folder, {"mod": b""})
    moved = Saves(saves.folder.rename(tmp_path / "moved"), saves.store)

    assert "--moved-from" in moved.run("restore", "latest", exit_code=1).stderr
    assert "--moved-from" in moved.run("backup").stderr
    moved.backup("--moved-from", saves.folder)

    assert len(moved.ids()) == 4
    moved.run("swap", "default")
    assert moved.tree() == vanilla


def test_a_snapshot_of_a_moved_folder_is_restored_by_its_id(saves, tmp_path):
    before, snapshot = saves.tree(), saves.backup()
    moved = Saves(write(saves.folder.rename(tmp_path / "moved"), {HERO: b""}), saves.store)

    assert "taken of another folder" in moved.run("restore", snapshot).stderr
    assert moved.tree() == before
