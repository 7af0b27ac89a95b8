"""Quoting for the shells of Windows. tests/saves/changes/ runs the lines in the others."""

import sys

import pytest

from sbtool.core.shell import command_line

POWERSHELL = {"PSMODULEPATH": "user;shared;system"}
CMD = {"PROMPT": "$P$G", "PSMODULEPATH": "shared;system"}


@pytest.mark.parametrize(
    ("settings", "word", "expected"),
    [
        (CMD, r"C:\Saves\store", r"C:\Saves\store"),
        (CMD, r"C:\My Saves & more", r'"C:\My Saves & more"'),
        (POWERSHELL, r"C:\My Saves & more", r'"C:\My Saves & more"'),
        (POWERSHELL, r"C:\my$aves $(calc) it's", r"'C:\my$aves $(calc) it''s'"),
        (POWERSHELL, "C:\\$a ’b", "'C:\\$a ’’b'"),
        (POWERSHELL | {"PROMPT": "$P$G"}, r"C:\my$aves", r"'C:\my$aves'"),
        (CMD, r"C:\my$aves", r'"C:\my$aves"'),
        (CMD, r"C:\%PATH%", r'"C:\\"^%"PATH"^%""'),
        ({"SHELL": "/usr/bin/bash"}, r"C:\my$aves", r"'C:\my$aves'"),
    ],
)
def test_a_word_is_quoted_for_the_shell_that_is_in_use(monkeypatch, settings, word, expected):
    for name in ("SHELL", "PROMPT", "PSMODULEPATH"):
        monkeypatch.delenv(name, raising=False)
    for name, value in settings.items():
        monkeypatch.setenv(name, value)

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        line = command_line(["sbtool", word])

    assert line == f"sbtool {expected}"
