import os
import sys
from pathlib import Path

import pytest

from sbtool.commands.general._editor import windows_words
from tests.support import sbtool, windows_only

RENAME = (
    "import sys, pathlib as p; f = p.Path(sys.argv[-1]); f.write_text('\"%s\"' % ' '.join(sys.argv[1:-1]))"
)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (r"C:\tools\ed.bat", [r"C:\tools\ed.bat"]),
        (r'"C:\Program Files\ed.exe" -n', [r"C:\Program Files\ed.exe", "-n"]),
        (r"'C:/Program Files/ed.exe' -n", ["C:/Program Files/ed.exe", "-n"]),
        (r"\\nas\O'Neil\#1\ed.exe --wait", [r"\\nas\O'Neil\#1\ed.exe", "--wait"]),
    ],
)
def test_the_setting_is_split_as_windows_users_write_it(setting, words):
    assert windows_words(setting) == words


@windows_only
@pytest.mark.parametrize(
    "setting", ["code --wait", "code.cmd --wait", r"{}\ed.bat --wait", r'"{}\ed.bat" --wait', r"{}\ed --wait"]
)
def test_a_batch_file_is_an_editor(setting, tmp_path, monkeypatch):
    tools, drafts = tmp_path / "my tools", tmp_path / "Tom&Jerry"
    tools.mkdir()
    drafts.mkdir()
    Path("rename.py").write_text(RENAME)
    (tools / "code").write_text("#!/bin/sh\n")
    for name in ("code.cmd", "ed.bat"):
        (tools / name).write_text(f'@"{sys.executable}" rename.py %1 %2\n')
    monkeypatch.setenv("PATH", str(tools), prepend=os.pathsep)
    monkeypatch.setenv("VISUAL", setting.format(tools))
    monkeypatch.setattr("tempfile.tempdir", str(drafts))

    sbtool("edit", "hero.player", "identity.name")

    assert sbtool("get", "hero.player", "identity.name").stdout == "--wait\n"


@pytest.mark.parametrize("setting", ["no-such-editor --wait", '"unclosed'])
def test_an_editor_that_cannot_start_is_one_line(setting, monkeypatch):
    monkeypatch.setenv("VISUAL", setting)

    assert "the editor failed" in sbtool("edit", "hero.player", exit_code=4).stderr
