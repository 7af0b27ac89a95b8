import time
from datetime import datetime

import pytest

from sbtool.saves.store.store import Store
from tests.saves.support import rot, tree, write

# Monday 1 January to Tuesday 6 February.
TIMES = ["01-01T09", "01-07T23", "01-08T01", "01-31T12", "02-05T08", "02-05T20", "02-06T07", "02-06T08"]


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        (["--keep-last", 3], [5, 6, 7]),
        (["--keep-daily", 3], [3, 5, 7]),
        (["--keep-weekly", 9], [1, 2, 3, 7]),
        (["--keep-monthly", 2], [3, 7]),
        (["--keep-last", 2, "--keep-weekly", 2], [3, 6, 7]),
    ],
)
def test_the_newest_of_each_period_is_kept(saves, options, kept):
    saves.backup()
    store = Store(saves.store)
    with store.locked():
        (first,) = store.snapshots
        for when in TIMES:
            seconds = int(time.mktime(datetime.fromisoformat(f"2024-{when}").timetuple()))
            store.add(first._replace(unix_time=seconds), store.entries(first))
    store.manifest_of(first).unlink()
    ids = saves.ids()

    saves.run("prune", *options)

    assert saves.ids() == [ids[index] for index in kept]


def test_space_is_freed_and_what_stays_is_whole(saves):
    for content in (b"old one", b"new one"):
        write(saves.folder, {"notes": content})
        saves.backup()

    old, before = saves.object_with(b"old one"), saves.stored_size()

    assert saves.json("prune", "--keep-last", 1)["freed_size"] == before - saves.stored_size() > 0

    assert not old.exists()
    saves.run("verify")


def test_a_profile_that_is_put_away_survives_until_it_is_dropped_by_name(saves):
    vanilla = saves.tree()
    saves.run("swap", "fresh", "--new", "--empty")
    (head,) = saves.ids()
    for _ in range(3):
        saves.backup()

    saves.run("prune", "--keep-last", 1)
    saves.run("prune", "--drop", head, exit_code=4)
    saves.run("prune", "--drop-profile", "fresh", exit_code=4)
    saves.run("swap", "default")
    assert saves.tree() == vanilla

    saves.run("prune", "--drop-profile", "fresh")
    assert [profile["name"] for profile in saves.json("swap")] == ["default"]


def test_drop_removes_one_snapshot(saves):
    first, second, third = (saves.backup() for _ in range(3))

    saves.run("prune", "--drop", second)

    assert saves.ids() == [first, third]


@pytest.mark.parametrize("options", [[], ["--keep-last", 0]])
def test_prune_must_be_told_what_to_keep(saves, options):
    saves.backup()

    saves.run("prune", *options, exit_code=2)


@pytest.mark.parametrize("harm", [rot, lambda path: path.write_bytes(b"")])
def test_nothing_is_removed_while_a_manifest_is_damaged(saves, harm):
    first = saves.backup()
    write(saves.folder, {"starbound.config": b"{}"})
    saves.backup()
    harm(saves.store / f"snapshots/{first}.json")
    before = tree(saves.store)

    assert "move the file out" in saves.run("prune", "--keep-last", 1, exit_code=3).stderr
    assert tree(saves.store) == before
    saves.run("verify", exit_code=1)
    saves.backup()
