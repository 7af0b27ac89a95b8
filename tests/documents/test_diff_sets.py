import json
import shutil
import tarfile
from pathlib import Path

import pytest

from tests.documents.helpers import get, nbt_file
from tests.saves.support import HERO
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json


def player_with(name, blueprints):
    value = json.dumps({"knownBlueprints": blueprints})
    sbtool("set", "hero.player", "blueprints", value, "--create", "--unchecked", "-o", name)
    return name


def changes(old, new, *options):
    rows = sbtool_json("diff", old, new, "--json", *options, exit_code=None)
    return [(row["change"], row.get("old"), row.get("new")) for row in rows]


def test_one_item_of_a_set_never_changes_into_another():
    torch, chair, flare = ({"name": name, "count": 1} for name in ("torch", "chair", "flare"))
    old = player_with("old.player", [torch, chair])
    new = player_with("new.player", [flare, {"count": 1, "name": "torch"}])

    assert changes(old, new) == [("removed", chair, None), ("added", None, flare)]


def test_the_order_of_a_set_is_no_difference_but_can_be_edited():
    old, new = nbt_file("old.nbt", "{Tags: [a, b], n: [a, b]}"), "new.nbt"
    sbtool("set", old, "Tags", '["b", "a"]', "-o", new)
    sbtool("diff", old, new)

    sbtool("set", old, "Tags", '["b", "a"]', "n", '["b", "a"]')

    assert get(old, "Tags") == ["b", "a"]
    assert changes(old, new) == [("changed", "b", "a"), ("changed", "a", "b")]


def test_an_item_that_is_known_by_a_member_is_compared_inside():
    old = nbt_file("old.nbt", "{attributes: [{id: a, base: 1}, {id: b, base: 2}]}")
    new = nbt_file("new.nbt", "{attributes: [{id: b, base: 3}, {id: a, base: 1}]}")

    assert changes(old, new) == [("changed", 2, 3)]


def test_stat_gives_a_line_a_file_and_backups_can_be_skipped():
    shutil.copytree("storage", "before")
    shutil.copy(Path("storage", HERO), Path("storage", f"{HERO}.bak1"))
    sbtool("set", Path("storage", HERO), "log.deathCount", 9, "log.new", 1, "--create")

    def stat(*options):
        return sbtool("diff", "before", "storage", "--stat", *options, exit_code=1).stdout.splitlines()

    assert stat() == [f"{HERO}\t1 added, 1 changed", f"{HERO}.bak1\tadded as a whole"]
    assert stat("--skip-backups") == stat()[:1]


@pytest.mark.parametrize("pointer", ["/a~2", "/a~"])
def test_a_pointer_has_only_two_escapes(pointer):
    patch = json.dumps([{"op": "add", "path": pointer, "value": 1}])

    assert "no JSON Pointer" in sbtool("set", "hero.player", "--patch", "-", stdin=patch, exit_code=3).stderr


@needs_corpus
@pytest.mark.exhaustive
@pytest.mark.parametrize("states", [("01", "02"), ("02", "03")])
def test_real_blueprints_differ_by_just_those_that_were_learnt(states):
    with tarfile.open(CORPUS / "history/ship.tar.xz") as archive:
        for member in archive:
            if member.name.endswith(".player") and (state := member.name.lstrip("./")[:2]) in states:
                Path(state).write_bytes(archive.extractfile(member).read())
    old, new = (set(get(state, "blueprints.knownBlueprints[].name")) for state in states)

    rows = sbtool_json("diff", *states, "--json", exit_code=1)

    learnt = [(row["change"], row["new"]["name"]) for row in rows if "knownBlueprints" in row["path"]]
    assert sorted(learnt) == [("added", name) for name in sorted(new - old)]
