"""A kill or a full disk at any step leaves the old world or the new one."""

import itertools
import shutil

import pytest

from tests.core.files.test_interruption import NEVER_MET, fill_disk, kill, run_with_fault
from tests.games.starbound.bases.worlds import BASE, write_away, write_home
from tests.mishaps import KILLED
from tests.support import sbtool

pytestmark = [pytest.mark.exhaustive, pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")]


@pytest.mark.parametrize("fault", [kill, fill_disk])
@pytest.mark.parametrize(
    "command",
    [
        f"world copy home.world away.world --rect {BASE} --preview a.png",
        f"world replace away.world --rect {BASE} --set foreground_material=empty",
        f"world reset away.world --rect {BASE}",
    ],
)
def test_a_fault_at_any_step_leaves_the_world_old_or_new(tmp_path, monkeypatch, command, fault):
    pristine = tmp_path / "pristine"
    pristine.mkdir()
    write_home(pristine / "home.world")
    old = write_away(pristine / "away.world").read_bytes()
    monkeypatch.chdir(shutil.copytree(pristine, tmp_path / "undisturbed"))
    sbtool(*command.split())
    new = (tmp_path / "undisturbed/away.world").read_bytes()
    outcomes = set()

    for step in itertools.count():
        folder = shutil.copytree(pristine, tmp_path / str(step))
        exit_code = run_with_fault(command, folder, fault, step)
        outcomes.add(world := (folder / "away.world").read_bytes())
        assert world == old or [backup.read_bytes() for backup in folder.glob("*.sbtool-bak")] == [old]
        if exit_code == NEVER_MET:
            break
        assert exit_code in ((KILLED,) if fault is kill else (0, 4))

    assert outcomes == {old, new}
