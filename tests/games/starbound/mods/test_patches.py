"""Patches do what each engine does with them, as `mods show` and `mods check` tell it."""

import json

import pytest

from tests.samples.assets import base_files, write_asset_pak, write_mod_folder
from tests.samples.modded import add
from tests.samples.starbound import EXAMPLES
from tests.support import sbtool, sbtool_json

START = {"n": 1, "none": None, "list": ["a", {"k": 1, "m": 2}, "c"], "map": {"x": 1, "y": 2}}
BAD = {"op": "remove", "path": "/absent"}
A, B = add("/a", 1), add("/b", 1)
OPEN = ("--engine", "openstarbound")


def op(name, path, **more):
    return {"op": name, "path": path, **{key.rstrip("_"): value for key, value in more.items()}}


@pytest.fixture
def mods(tmp_path):
    def write(files):
        write_asset_pak(tmp_path / "mods/base.pak", {"/x.config": START}, name="base", priority=-1)
        write_mod_folder(tmp_path / "mods/mod", files, name="mod")
        return tmp_path / "mods"

    return write


def changed(folder, *flags):
    value = sbtool_json("mods", "show", "/x.config", folder, *flags)
    return {
        key: value.get(key, "gone")
        for key in START | value
        if value.get(key, "gone") != START.get(key, "gone")
    }


def problems(folder, *flags):
    return sbtool_json("mods", "check", folder, "--json", *flags, exit_code=None)


@pytest.mark.parametrize(
    ("patch", "vanilla", "open_starbound"),
    [
        ([A, BAD, B], "", ""),
        ([[A], [add("/c", 1), BAD], [B]], "a", "ab"),
        ([[A], [add("/c", 1), op("test", "/absent")], [B]], "ab", "ab"),
        ([A, [BAD], [[B]]], "", "ab"),
        ([op("test", "/n", value=None), A], "a", "a"),
        ([op("test", "/none"), A], "a", "a"),
        ([op("test", "/absent", value=None), A], "", ""),
        ([op("test", "/n", value=None, inverse=True), A], "", ""),
        ([op("test", "/absent", value=3, inverse=True), A], "a", "a"),
        ([op("test", "/n", value=True), A], "", ""),
        ([op("test", "/n", value=1.0), A], "a", "a"),
        ([op("test", "/list", search="z"), A], "a", ""),
        (["/x.config", A], "", "a"),
        (["/absent.config", A], "", ""),
        ([A, add("", {})], "", ""),
        ([A, add("/~2", 1)], "", ""),
    ],
)
def test_what_stays_applied(mods, patch, vanilla, open_starbound):
    folder = mods({"/x.config.patch": patch})

    assert "".join(changed(folder)) == vanilla
    assert "".join(changed(folder, *OPEN)) == open_starbound


@pytest.mark.parametrize(
    ("patch", "result"),
    [
        ([op("remove", "/list", search={"k": 1})], {"list": ["a", "c"]}),
        ([op("remove", "/list", search="absent")], {}),
        ([op("add", "/list", search="a", value=0)], {"list": [0, *START["list"]]}),
        ([op("replace", "/list", search={"m": 2}, value=0)], {"list": ["a", 0, "c"]}),
        ([op("merge", "/list", search={"m": 2}, value={"k": 5})], {"list": ["a", {"k": 5, "m": 2}, "c"]}),
        ([op("move", "/a", from_="/list", search={"k": 1})], {"list": ["a", "c"], "a": {"k": 1, "m": 2}}),
        ([op("copy", "/a", from_="/list", search="c")], {"a": "c"}),
        ([op("merge", "/map", value={"x": None, "z": 3})], {"map": {"x": 1, "y": 2, "z": 3}}),
        ({"n": None, "map": {"x": None, "z": 3}}, {"n": "gone", "map": {"y": 2, "z": 3}}),
    ],
)
def test_openstarbounds_additions(mods, patch, result):
    folder = mods({"/x.config.patch": patch})

    assert changed(folder, *OPEN) == result
    assert problems(folder, *OPEN) == []


def test_vanilla_ignores_search_and_says_so(mods):
    folder = mods({"/x.config.patch": [op("remove", "/list", search="a")]})

    assert changed(folder) == {"list": "gone"}
    assert '"search"' in problems(folder)[0]["problem"]


def test_numbered_patches_and_patch_lists_are_openstarbounds(mods):
    listed = [{"paths": ["/X.config", "/absent"], "patches": [[B], "/more.json", {"d": 1}]}]
    folder = mods({"/x.config.patch3": [A], "/all.patchlist": listed, "/more.json": [add("/c", 1)]})

    assert sorted(changed(folder, *OPEN)) == ["a", "b", "c", "d"]
    assert changed(folder) == {}
    assert [(one["asset"], one["severity"]) for one in problems(folder)] == [
        ("/all.patchlist", "note"),
        ("/x.config.patch3", "note"),
    ]


def test_a_failure_is_told_with_its_mod_line_operation_and_reason(mods):
    folder = mods(
        {"/x.config.patch": f"[[{json.dumps(A)}],\n// why\n[{json.dumps(B)},\n{json.dumps(BAD)}]]".encode()}
    )

    (problem,) = problems(folder)

    assert (problem["kind"], problem["mods"], problem["line"]) == ("patch", ["mod"], 4)
    assert (problem["asset"], problem["target"]) == ("/x.config.patch", "/x.config")
    assert problem["problem"].startswith("operation 2 of list 2 (remove /absent) fails: no key 'absent'")


@pytest.mark.parametrize("patch", [b"[{,]", {"a": 1}, [[A], B]])
def test_a_patch_that_vanilla_cannot_take_makes_its_target_unreadable(mods, patch):
    folder = mods({"/x.config.patch": patch, "/y.item": {"itemName": "y"}, "/y.item.patch": patch})

    assert [(one["target"], one["effect"]) for one in problems(folder)] == [
        ("/y.item", "stops"),
        ("/x.config", "unreadable"),
    ]
    assert "cannot read it" in sbtool("mods", "show", "/x.config", folder, exit_code=3).stderr


def test_a_patch_without_a_target_is_never_read(mods):
    folder = mods({"/absent.config.patch": [BAD], "/other.config.patch": b"[,"})

    assert [(one["asset"], one["severity"]) for one in problems(folder)] == [("/other.config.patch", "note")]


def test_a_patch_that_loads_before_its_target_is_a_note(mods):
    folder = mods({"/late.config.patch": [A]})
    write_mod_folder(folder / "z", {"/late.config": {}}, name="late")

    assert [one["advice"] for one in problems(folder)] == ["add late to the includes of mod"]


def test_a_mod_alone_has_the_form_of_its_patches_checked(mods):
    folder = mods({"/x.config.patch": [BAD, op("add", "a", value=1)]}) / "mod"

    assert [one["problem"][:21] for one in problems(folder)] == ["operation 2 (add a) f"]


def test_after_a_lua_patch_the_result_is_not_known(mods):
    folder = mods({"/x.config.patch.lua": b"function patch(x) end", "/x.config.patch1": [BAD]})

    assert sbtool_json("mods", "show", "/x.config", folder, "--json", *OPEN)["known"] is False
    assert "not known" in sbtool("mods", "show", "/x.config", folder, *OPEN).stderr
    assert [one["effect"] for one in problems(folder, *OPEN)] == ["unknown", "unknown"]


def test_a_patch_cannot_grow_without_end(mods, monkeypatch):
    monkeypatch.setenv("SBTOOL_MAX_VALUES", "1000")
    folder = mods({"/x.config.patch": [op("copy", f"/{number}", from_="") for number in range(40)]})

    assert "more than 1,000 values" in problems(folder)[0]["problem"]


def test_show_tells_which_mod_changed_which_value(mods):
    folder = mods({"/x.config.patch": [op("replace", "/n", value=5)]})
    write_mod_folder(folder / "z", {"/X.config": START | {"z": 0}}, name="late")

    rows = sbtool_json("mods", "show", "x.CONFIG", folder, "--changes", "--json")

    assert [(row["mod"], row["change"], row["path"]) for row in rows] == [
        ("base", "added", "{}"),
        ("late", "replaced", "{}"),
        ("late", "added", "z"),
        ("mod", "changed", "n"),
    ]
    assert "mod changed n: 1 -> 5" in sbtool("mods", "show", "/x.config", folder).stderr
    assert "did you mean /X.config" in sbtool("mods", "show", "/a/x.config", folder, exit_code=1).stderr


@pytest.mark.parametrize(("flags", "name"), [((), "one"), (("--engine", "vanilla"), "one"), (OPEN, "two")])
def test_the_names_of_tiles_come_through_the_same_patches(tmp_path, flags, name):
    patch = [[add("/materialName", "one")], [BAD], [add("/materialName", "two")]]
    pak = write_asset_pak(tmp_path / "a.pak", base_files() | {"/tiles/dirt.material.patch": patch})

    shown = sbtool("world", "region", EXAMPLES / "garden.world", 2, 3, "--assets", pak, *flags)

    assert f"tiles  {name}" in shown.stdout


@pytest.mark.parametrize(
    ("operation", "expected"),
    [
        (op("remove", "/list/01"), {"list": ["a", "c"]}),
        (op("replace", "/list/+1/k", value=5), {"list": ["a", {"k": 5, "m": 2}, "c"]}),
        (add("/list/+03", "d"), {"list": [*START["list"], "d"]}),
        (op("copy", "/n", from_="/list/00"), {"n": "a"}),
        (add("/map/01", 3), {"map": {"x": 1, "y": 2, "01": 3}}),
        (op("remove", "/list/1x"), {}),
        (op("remove", "/list/-1"), {}),
    ],
)
def test_an_index_may_have_a_plus_or_leading_zeros(mods, operation, expected):
    assert changed(mods({"/x.config.patch": [operation]})) == expected
