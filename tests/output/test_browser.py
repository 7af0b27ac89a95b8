import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from sbtool.documents.nodes import LazyMap, LazyValue
from sbtool.output.browser.outline import OutlineRows
from tests.documents.conftest import among_samples, sample_files  # noqa: F401
from tests.documents.helpers import damage, get, nbt_file, small_world, typed
from tests.output.browsing import browse
from tests.support import game_holding, sbtool, undo_as_told

exhaustive = pytest.mark.exhaustive


def test_without_a_terminal_it_says_so():
    assert "needs a terminal" in sbtool("browse", "hero.player", exit_code=2).stderr


def test_a_file_or_path_that_is_not_there_is_told_as_by_any_command():
    assert "no key nothing" in browse("hero.player", "nothing", exit_code=1).stderr
    browse("missing.player", exit_code=4)


@exhaustive
def test_no_other_command_imports_textual():
    script = (
        "import sys; from sbtool.cli import cli\n"
        "for line in ['info hero.player', 'get hero.player uuid', 'browse --help']:\n"
        "    cli(line.split(), standalone_mode=False)\n"
        "assert 'textual' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_rows_are_numbered_through_whatever_is_open():
    outline = OutlineRows({"a": [[1, 2], {"": "x"}], "b": {"c": 3}})

    assert outline.reveal(("b", "c")) == 3
    assert outline.reveal(("a", 0, 1)) == 4
    assert outline[outline.reveal(("a", 1, ""))].node == "x"
    assert [outline[number].steps for number in range(4, len(outline))] == [
        ("a", 0, 1),
        ("a", 1),
        ("b",),
        ("b", "c"),
    ]


def test_edits_keep_their_types_and_are_listed_before_one_write():
    file = nbt_file("n.nbt", "{a: 1b, b: [1L], c: 2}")

    async def visit(user):
        await user.answer("g", "a")
        await user.answer("e", "300")
        assert "cannot hold 300" in user.text
        await user.press("end", "backspace", "enter")
        await user.press("down")
        await user.answer("a", "7")
        await user.press("down", "d", "w")
        assert all(words in user.text for words in ["3 changes", "1 -> 30", "b[1]", "removed c"])
        assert not list(Path().glob("n.nbt*bak"))
        await user.press("enter")
        assert "not written" not in user.text

    assert "3 changes" in browse(file, visit=visit).stderr
    assert typed(file, "{}") == "{a:30b,b:[1L,7L]}"
    assert len(list(Path().glob("n.nbt*bak"))) == 1


@exhaustive
def test_undo_redo_and_leaving_without_writing():
    before = Path("hero.player").read_bytes()

    async def visit(user):
        await user.answer("e", "Wren")
        await user.press("u")
        assert 'name  "Hero"' in user.text
        await user.press("U", "ctrl+c")
        assert "not written" in user.text
        await user.press("d")
        assert user.app.return_code == 0

    browse("hero.player", "identity.name", visit=visit)
    assert Path("hero.player").read_bytes() == before


@exhaustive
def test_search_goes_from_match_to_match_and_copies_a_path_that_get_takes():
    world = small_world()

    async def visit(user):
        await user.answer("slash", "TORCH")
        assert user.path == "entities.0,0[1].content.name"
        await user.answer("g", "entities..name")
        await user.press("N", "c")

    copied = browse(world, visit=visit).stderr.removeprefix("Copied: ").strip()
    assert get(world, copied) == "sign"


@exhaustive
def test_damage_is_shown_in_its_place_and_the_rest_opens():
    world = small_world()
    damage(world, "0200010000")

    async def visit(user):
        await user.until_shown("damaged")
        await user.until_shown("chest")

    browse(world, "entities.0,0", visit=visit)


@exhaustive
def test_the_mouse_opens_and_edits():
    async def visit(user):
        await user.pilot.click("OutlineView", offset=(5, 2))
        await user.until_shown("species  ")
        await user.pilot.double_click("OutlineView", offset=(8, 3))
        await user.until_shown("Edit identity.name")

    browse("hero.player", visit=visit)


@exhaustive
def test_a_long_list_scrolls_to_its_end():
    Path("long.json").write_text(json.dumps([f"[b]item\x1b {n}" for n in range(100_000)]), "utf-8")

    async def visit(user):
        await user.press("end")
        assert '[99999]  "[b]item\\u001b 99999"' in user.text

    browse("long.json", visit=visit)


@exhaustive
def test_a_folder_shows_whose_files_it_has_and_opens_them():
    async def visit(user):
        await user.answer("slash", "cdef.player")
        await user.until_shown("Hero, ")
        await user.press("enter")
        await user.until_shown("identity")
        await user.press("q")
        assert user.path.endswith("cdef.player")

    browse("storage", visit=visit)


@exhaustive
def test_an_edit_that_breaks_a_rule_is_not_written():
    before = Path("level.dat").read_bytes()

    async def visit(user):
        await user.press("d", "w")
        assert "Breaks a rule" in user.text
        await user.press("enter", "escape")

    browse("level.dat", "Data", visit=visit)
    assert Path("level.dat").read_bytes() == before


@exhaustive
@pytest.mark.parametrize("options", [["--dry-run"], ["-o", "copy.player"]])
def test_the_original_stays_where_the_options_say_so(options):
    async def visit(user):
        for name in ("Wren", "Jay"):
            await user.answer("e", name)
            await user.press("w", "enter")

    browse("hero.player", "identity.name", *options, visit=visit)

    assert get("hero.player", "identity.name") == "Hero"
    assert [get(copy, "identity.name") for copy in Path().glob("copy.player")] == ["Jay"] * ("-o" in options)


@exhaustive
def test_a_running_game_refuses_the_write_and_the_edit_is_kept():
    async def visit(user):
        await user.answer("e", "Renamed")
        with game_holding("survival/session.lock", "lockf"):
            await user.press("w")
        assert "is running" in user.told
        await user.press("w", "enter")

    browse("survival/level.dat", "Data.LevelName", visit=visit)
    assert get("survival/level.dat", "Data.LevelName") == "Renamed"


@exhaustive
@pytest.mark.parametrize("file", ["lantern.pak", "r.0.0.mca", "Scout", "ENTITY_SHIP_Scout.ent"])
def test_any_keys_leave_it_running(file):
    keys = random.Random(file).choices(
        ["down", "down", "right", "end", "enter", "d", "u", "a", "escape"], k=25
    )

    async def visit(user):
        await user.press(*keys, "escape")
        await user.until_shown("Quit")

    browse(file, visit=visit)


def test_a_slow_lazy_map_is_usable_while_it_is_listed(monkeypatch):
    monkeypatch.setattr("sbtool.output.browser.outline._FIRST_LISTING_SECONDS", -1)
    parts = {name: LazyValue(lambda name=name: [name]) for name in ("10,0", "-2,0", "9,0")}
    outline = OutlineRows(LazyMap(parts.get, parts.items))

    assert outline[outline.reveal(("9,0", 0))].node == "9,0"
    while branch := outline.unfinished():
        branch.list_more(-1)

    assert [outline[number].steps for number in range(1, len(outline))] == [
        ("-2,0",),
        ("9,0",),
        ("9,0", 0),
        ("10,0",),
    ]


def test_keys_that_arrive_together_act_as_if_typed_slowly():
    async def visit(user):
        await user.burst("/", *"old", "enter", "enter", "ctrl+u", *"new", "backspace", "t", "enter")
        await user.burst("g", "n", "enter", "e", *"50", "enter", "w", "enter")

    browse(nbt_file("n.nbt", '{a: "x", b: "old", n: 1}'), visit=visit)

    assert get("n.nbt", "{}") == {"a": "x", "b": "net", "n": 50}


@exhaustive
def test_keys_typed_ahead_do_not_act_twice():
    async def visit(user):
        await user.press("a")
        form = user.app.screen
        form.query_one("Input").value = "7"
        form.action_accept()
        form.action_accept()
        form.action_cancel()
        await user.until_shown("1 edit not written")

    browse(nbt_file("n.nbt", "{a: [1]}"), "a", visit=visit)


@exhaustive
def test_a_world_that_is_a_folder_is_written_and_opened_again():
    async def visit(user):
        for name in ("First", "Second"):
            await user.answer("e", name)
            await user.press("w", "enter")

    result = browse("island", "level.LevelName", "--store", "store", visit=visit)
    assert get("island", "level.LevelName") == "Second"
    assert result.stderr.count("To undo this") == 2


def test_a_write_shows_its_warnings_and_its_undo_and_prints_them_at_the_end():
    before = Path("hero.player").read_bytes()

    async def visit(user):
        await user.answer("a", "null")
        await user.press("w", "enter")
        assert all(words in user.told for words in ["Warning: inventory", "To undo this: sbtool undo"])

    result = browse("hero.player", "inventory.itemBags.mainBag", visit=visit)

    assert result.stderr.count("it grows from 3 to 4 slots") == 1
    undo_as_told(result)
    assert Path("hero.player").read_bytes() == before
