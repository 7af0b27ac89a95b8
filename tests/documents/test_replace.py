from pathlib import Path

import pytest

from tests.documents.helpers import get, nbt_file, small_world, typed
from tests.saves.support import tree
from tests.support import sbtool, sbtool_json, undo_as_told

SNBT = '{ore: {ore: "ore ore", n: 5b}, z: ["Ore", [I; 5]]}'


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("ore --replace g\\1", '{"g\\\\1":{"g\\\\1":"g\\\\1g\\\\1",n:5b},z:["Ore",[I;5]]}'),
        ("ore -ix --values --replace gem", '{ore:{ore:"oreore",n:5b},z:["gem",[I;5]]}'),
        ("o(r)e -E --keys --replace \\1", '{r:{r:"oreore",n:5b},z:["Ore",[I;5]]}'),
        ("5 --replace 6", '{ore:{ore:"oreore",n:6b},z:["Ore",[I;6]]}'),
    ],
)
def test_keys_strings_and_numbers_are_rewritten_in_place(line, result):
    file = nbt_file("n.nbt", SNBT)

    sbtool("find", *line.split(), file)

    assert typed(file, "{}") == result


@pytest.mark.parametrize(
    ("line", "exit_code", "words"),
    [
        ("5 --replace 300", 2, "cannot hold 300"),
        ("z --keys --replace ore", 2, "twice"),
        ("ore -E --replace \\2", 2, "group"),
        ("tin --replace x", 1, "nothing matches"),
        ("ore --replace gem --dry-run", 0, "Would write"),
    ],
)
def test_what_does_not_fit_changes_nothing(line, exit_code, words):
    before = Path(nbt_file("n.nbt", SNBT)).read_bytes()

    assert words in sbtool("find", *line.split(), "n.nbt", exit_code=exit_code).stderr
    assert Path("n.nbt").read_bytes() == before


def test_a_folder_changes_once_and_one_snapshot_undoes_it():
    world = small_world("storage/universe/small.world")
    before = tree(Path("storage"))
    found = sbtool_json("find", "diamond", "storage", "--json")

    result = sbtool("find", "diamond", "storage/universe", "storage", "--replace", "diamonds", "-j", 2)

    assert get(world, "entities.0,0[0].content.items[0].content.name") == "diamonds"
    assert len(sbtool_json("find", "diamonds", "storage", "--json")) == len(found)
    assert result.stderr.count("To undo this") == 1
    undo_as_told(result)
    assert tree(Path("storage")) == before


def test_matches_come_before_the_file_that_could_not_be_read():
    Path("lantern/a-broken.object").write_text('{"objectName": ', "utf-8")

    result = sbtool("find", "lantern", "lantern", "--format", "table", exit_code=3)

    assert result.output.index("lantern.recipe") < result.output.index("a-broken.object")


def test_backups_can_be_skipped():
    Path("storage/hero.player.bak2").write_bytes(Path("hero.player").read_bytes())

    assert ".bak2" in sbtool("find", "Hero", "storage").stdout
    assert ".bak2" not in sbtool("find", "Hero", "storage", "--skip-backups").stdout


def test_a_uuid_is_replaced_in_each_of_its_forms():
    old, new = (f"0000000{n}-0000-0000-0000-00000000000{n}" for n in (1, 2))
    forms = '{{a:[I;{n},0,0,{n}],UUIDMost:{most}L,UUIDLeast:{n}L,s:"{text}"}}'
    file = nbt_file("n.nbt", forms.format(n=1, most=1 << 32, text=old.replace("-", "")))

    sbtool("find", old, file, "--replace", "nobody", exit_code=2)
    sbtool("find", old, file, "--replace", new)

    assert typed(file, "{}") == forms.format(n=2, most=2 << 32, text=new.replace("-", ""))


def test_several_folders_give_one_array_whose_rows_each_have_their_own_undo():
    before = [tree(Path(folder)) for folder in ("storage", "survival")]

    rows = sbtool_json("find", "diamond", "storage", "survival", "--replace", "coal", "--json")

    undos = {Path(row["file"]).parts[0]: row["undo_command"] for row in rows}
    assert undos["storage"] != undos["survival"]
    for command in undos.values():
        sbtool(*command[1:])
    assert [tree(Path(folder)) for folder in undos] == before
    assert sbtool("find", "diamond", *undos, "--replace", "coal").stderr.count("To undo this") == 2


def test_the_undo_of_one_folder_is_told_when_the_next_refuses():
    for folder, value in [("a", "5s"), ("bb", "5b")]:
        Path(folder).mkdir()
        nbt_file(f"{folder}/n.nbt", f"{{n: {value}}}")

    result = sbtool("find", "5", "a", "bb", "--replace", "300", exit_code=2)

    assert (get("a/n.nbt", "n"), get("bb/n.nbt", "n")) == (300, 5)
    undo_as_told(result)
    assert get("a/n.nbt", "n") == 5
