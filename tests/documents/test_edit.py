import re
import shlex
import sys
from pathlib import Path

import pytest

from tests.documents.helpers import get, typed
from tests.support import sbtool


@pytest.fixture
def editor(monkeypatch, tmp_path):
    """Make $EDITOR a program that replaces one text with another, and exits with `code`."""
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def use(old, new, code=0):
        change = f"p.write_text(p.read_text().replace({old!r}, {new!r}))"
        script = f"import sys, pathlib; p = pathlib.Path(sys.argv[1]); {change}; sys.exit({code})"
        monkeypatch.setenv("EDITOR", shlex.join([sys.executable, "-c", script]))
        monkeypatch.delenv("VISUAL", raising=False)

    return use


@pytest.mark.parametrize(
    ("file", "path", "old", "new", "changed"),
    [
        ("hero.player", (), '"Hero"', '"Wren"', "identity.name"),
        ("garden.world", (), "65524", "7", "metadata.content.protectedDungeonIds[1]"),
        ("level.dat", ("Data",), '"Survival"', '"Other"', "Data.LevelName"),
        (
            "r.0.0.mca",
            ("chunks.0,0",),
            "minecraft:diamond",
            "minecraft:dirt",
            "chunks.0,0.block_entities[0].Items[0].id",
        ),
        ("ENTITY_SHIP_Scout.ent", (), "12.5", "13", "transformable.mass"),
    ],
)
def test_only_what_was_edited_changes(file, path, old, new, changed, editor):
    editor(old, new)

    sbtool("edit", file, *path, "-o", "edited")

    assert [
        line.split("\t")[1] for line in sbtool("diff", file, "edited", exit_code=1).stdout.splitlines()
    ] == [changed]


def test_the_text_of_nbt_shows_types_and_can_change_them(editor):
    editor("@byte", "@short")

    sbtool("edit", "level.dat", "Data.raining")

    assert typed("level.dat", "Data.raining") == "0s"


def test_an_untouched_text_writes_nothing(editor, tmp_path):
    editor("nothing like this", "")

    assert "Nothing to change" in sbtool("edit", "level.dat").stderr
    assert list(tmp_path.glob("sbtool-edit-*")) == []


@pytest.mark.parametrize(("new", "code", "exit_code"), [('"Wren" oops', 0, 3), ('"Wren"', 1, 4)])
def test_the_text_is_kept_after_a_mistake_and_can_be_resumed(new, code, exit_code, editor):
    before = Path("hero.player").read_bytes()
    editor('"Hero"', new, code)

    message = sbtool("edit", "hero.player", "identity", exit_code=exit_code).stderr

    kept = re.search(r"--resume (\S+)", message)[1]
    assert Path("hero.player").read_bytes() == before
    editor(" oops", "")
    sbtool("edit", "hero.player", "identity", "--resume", kept)
    assert get("hero.player", "identity.name") == "Wren"


def test_on_a_terminal_a_mistake_leads_back_to_the_editor(editor, monkeypatch):
    edits = iter([('"Hero"', '"Wren" oops'), (" oops", "")])

    def edit(file):
        file.write_text(file.read_text("utf-8").replace(*next(edits)), "utf-8")

    monkeypatch.setattr("sbtool.commands.general.edit.run_editor", edit)
    monkeypatch.setattr("click.testing._NamedTextIOWrapper.isatty", lambda self: self.name == "<stdin>")

    result = sbtool("edit", "hero.player", "identity", stdin="y\n")

    assert "line 2, column 18" in result.stderr
    assert get("hero.player", "identity.name") == "Wren"


def test_a_region_is_edited_a_chunk_at_a_time(editor):
    editor("", "")

    assert "such as chunks.0,0" in sbtool("edit", "r.0.0.mca", exit_code=2).stderr
