"""`set --each` stopped at every step."""

import pytest

from tests.saves.folder.test_interruptions import each_stop, fill_disk, kill, saves  # noqa: F401
from tests.saves.support import Saves, tree, write


@pytest.mark.exhaustive
@pytest.mark.parametrize("mishap", [kill, fill_disk])
def test_all_files_change_or_none(saves, mishap, monkeypatch, tmp_path):  # noqa: F811
    new = tree(write(saves.folder, {"player/a.json": b'{"n": 2}', "universe/b.json": b'{"n": 2}'}))
    old = tree(write(saves.folder, {"player/a.json": b'{"n": 1}', "universe/b.json": b'{"n": 1}'}))
    edit, line = (
        ["set", str(saves.folder), "n", "2", "--each", "-j", "1", "--store", str(saves.store)],
        Saves.line,
    )
    monkeypatch.setattr(Saves, "line", lambda self, *words: edit if words == ("set",) else line(self, *words))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    outcomes = set()

    for exit_code in each_stop(saves, ["set"], mishap):
        assert saves.tree() in ([new] if exit_code == 0 else [old, new])
        outcomes.add(saves.tree() == new)

    assert outcomes == {False, True}
