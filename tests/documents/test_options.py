"""No option of the general commands is silently ignored."""

from pathlib import Path

import pytest

from tests.support import sbtool

PATCH = '[{"op": "replace", "path": "/identity/name", "value": 7}]'


def test_retype_holds_for_a_patch():
    Path("patch.json").write_text(PATCH)

    sbtool("set", "hero.player", "--patch", "patch.json", "--unchecked", exit_code=2)
    sbtool("set", "hero.player", "--patch", "patch.json", "--unchecked", "--retype")

    assert sbtool("get", "hero.player", "identity.name", "--json").stdout == "7\n"


@pytest.mark.parametrize("flag", ["--create", "--append", "--from-file"])
def test_what_is_only_for_pairs_is_warned_of_with_a_patch(flag):
    result = sbtool("set", "hero.player", "--patch", "-", "--retype", "--unchecked", flag, stdin=PATCH)

    assert f"warning: {flag} is for a PATH and VALUE" in result.stderr


def test_tsv_guards_a_formula_and_a_plain_pipe_does_not():
    sbtool("set", "hero.player", "identity.name", "=cmd")

    assert "\t'=cmd\t" in sbtool("find", "=cmd", "hero.player", "--format", "tsv").stdout
    assert "\t=cmd\t" in sbtool("find", "=cmd", "hero.player").stdout
