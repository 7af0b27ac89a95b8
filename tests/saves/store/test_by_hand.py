"""The steps of docs/formats/store.md, on every kind of object."""

import json
import shutil

import pytest

from tests.saves.support import Saves, tree, version, write
from tests.saves.test_stored_formats import FIXTURES, VERSION_2, hashes
from tests.support import PROJECT, posix_only
from tests.test_examples import blocks, run_shell

pytestmark = [posix_only, pytest.mark.skipif(not shutil.which("zstd"), reason="zstd is not installed")]

_, SCRIPT, ONE_FILE, ALL = blocks(PROJECT / "docs/formats/store.md", "sh")


@pytest.mark.parametrize("others", [0, 60], ids=["entries in the manifest", "in a listing"])
def test_the_steps_bring_back_a_snapshot_of_patches(tmp_path, small_pieces, others):
    saves = Saves(tmp_path / "storage", tmp_path / "backups")
    write(saves.folder, {f"universe/{number}": b"" for number in range(others + 1)})
    for number, note in enumerate(["the first", "the good one"]):
        write(
            saves.folder, {"starbound.config": version(number), "player/a": version(number, 20_000, seed=1)}
        )
        saves.backup("-m", note)
    assert ".from." in saves.object_with(version(1)).name
    assert bool(list(saves.store.glob("listings/*/*.from.*"))) == bool(others)

    run_shell(SCRIPT + ONE_FILE + ALL, tmp_path)

    assert tree(tmp_path / "rescued") == saves.tree()


@pytest.mark.parametrize(
    ("fixture", "index"), [(FIXTURES, 0), (VERSION_2, 1)], ids=["version 1", "version 2"]
)
def test_the_steps_bring_back_what_a_release_stored(tmp_path, fixture, index):
    shutil.copytree(fixture / "store", tmp_path / "backups")
    snapshot, expected = list(json.loads((fixture / "expected.json").read_bytes()).items())[index]
    steps = (SCRIPT + ONE_FILE + ALL).replace('"note":"the good one"', f'"id":"{snapshot}"')

    run_shell("".join(line for line in steps.splitlines(True) if " storage" not in line), tmp_path)

    found = hashes(tmp_path / "rescued")
    assert found == {path: each for path, each in expected.items() if each is None or len(each) == 64}
