import hashlib
import json
import os
import struct

import pytest

from sbtool.core.files.safe_write import Destination
from sbtool.games.starbound.formats.pak.writer import write_pak
from tests.games.starbound import beta
from tests.support import needs_links, sbtool, sbtool_json, wine_lacks

LONG = "/" + "/".join(["folder" * 10] * 5) + "/日本語 [1].png"
FILES = {"/Items/Sword.item": b"sharp", "/items.config": b"{}", "/Items/icons/a.PNG": b"\0png", LONG: b""}


def make_pak(path, files, metadata=None):
    entries = files.items() if isinstance(files, dict) else files
    write_pak(Destination(path), metadata or {}, ((name, [data]) for name, data in entries))
    return path


def make_folder(folder, files):
    for name, data in files.items():
        (folder / name[1:]).parent.mkdir(parents=True, exist_ok=True)
        (folder / name[1:]).write_bytes(data)
    return folder


def tree_of(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {"/" + path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def paths_in(pak, *patterns):
    return [row["path"] for row in sbtool_json("pak", "list", pak, *patterns, "--json")]


@pytest.fixture
def pak(tmp_path):
    return make_pak(tmp_path / "mod.pak", FILES, {"name": "mod", "version": "1.0", "priority": 1e16})


def test_extract_keeps_case_and_long_names_and_recreates_metadata(pak, tmp_path):
    sbtool("pak", "extract", pak, "-o", tmp_path / "out")

    files = tree_of(tmp_path / "out")
    assert b'"priority": 1.0e' in files["/_metadata"]
    assert json.loads(files.pop("/_metadata")) == {"name": "mod", "version": "1.0", "priority": 1e16}
    assert files == FILES


@pytest.mark.parametrize(
    ("pattern", "paths"),
    [
        ("*.item", ["/Items/Sword.item"]),
        ("a.png", ["/Items/icons/a.PNG"]),
        ("/items", ["/Items/Sword.item", "/Items/icons/a.PNG"]),
        ("items/**/*.item", ["/Items/Sword.item"]),
        ("/*.config", ["/items.config"]),
        ("日本語 [1].png", [LONG]),
    ],
)
def test_patterns_choose_files(pattern, paths, pak, tmp_path):
    sbtool("pak", "extract", pak, pattern, "-o", tmp_path / "out")

    assert paths_in(pak, pattern) == sorted(tree_of(tmp_path / "out")) == paths


def test_a_pattern_that_matches_nothing_exits_1(pak, tmp_path):
    assert "no file matches *.lua" in sbtool("pak", "list", pak, "*.lua", exit_code=1).stderr
    sbtool("pak", "extract", pak, "*.lua", "-o", tmp_path / "out", exit_code=1)
    assert not (tmp_path / "out").exists()


def test_cat_looks_paths_up_as_the_game_does(pak):
    assert sbtool("pak", "cat", pak, "items/sword.ITEM", "/items.config").stdout_bytes == b"sharp{}"
    assert "did you mean /Items/Sword.item?" in sbtool("pak", "cat", pak, "sword.item", exit_code=1).stderr


def test_info_gives_name_version_and_file_count(pak):
    facts = sbtool_json("info", pak, "--json")

    assert (facts["format"], facts["name"], facts["version"], facts["files"]) == ("SBAsset6", "mod", "1.0", 4)


@pytest.mark.parametrize(
    "name",
    [
        "/../evil",
        "/a/../../evil",
        "/..\\evil",
        "/C:/evil",
        "//evil",
        "/",
        "/a\0b",
        "/./good",
        "/" + "x" * 300,
    ],
)
def test_no_entry_is_written_outside_the_folder(name, tmp_path):
    pak = make_pak(tmp_path / "bad.pak", {name: b"evil", "/good": b"good"})

    result = sbtool("pak", "extract", pak, "-o", tmp_path / "deep" / "out", exit_code=3)

    assert "is left out" in result.stderr
    assert set(tree_of(tmp_path)) == {"/bad.pak", "/deep/out/good"}


@needs_links
def test_a_link_in_the_target_is_not_followed(pak, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "out" / "Items").symlink_to(tmp_path / "elsewhere")

    assert "is a link" in sbtool("pak", "extract", pak, "-o", tmp_path / "out", "--force", exit_code=4).stderr
    assert os.listdir(tmp_path / "elsewhere") == []


@pytest.mark.parametrize(("first", "second"), [("/a", "/a"), ("/a", "a"), ("/a", "/a/b/c"), ("/a/b", "/a")])
@pytest.mark.parametrize("flag", ["--force", "--dry-run"])
def test_entries_never_overwrite_each_other(first, second, flag, tmp_path):
    pak = make_pak(tmp_path / "bad.pak", [(first, b"first"), (second, b"second")])

    result = sbtool("pak", "extract", pak, "-o", tmp_path / "out", flag, exit_code=3)

    assert f"{second} is left out: another file or folder" in result.stderr
    assert tree_of(tmp_path / "out") == ({first: b"first"} if flag == "--force" else {})


@pytest.mark.parametrize("names", [["/a.png", "/A.png"], ["/aux.png"], ["/dot./a"], ["/what?"]])
def test_names_that_windows_cannot_store_are_reported(names, tmp_path):
    pak = make_pak(tmp_path / "odd.pak", dict.fromkeys(names, b"x"))

    result = sbtool("pak", "extract", pak, "-o", tmp_path / "out", exit_code=None)

    assert names[-1][1:] in result.stderr
    assert (result.exit_code == 0) == (len(tree_of(tmp_path / "out")) == len(names))


def test_existing_files_need_force_and_others_stay(pak, tmp_path):
    out = make_folder(tmp_path / "out", {"/items.config": b"mine", "/Items/note": b"mine"})
    before = tree_of(out)

    assert "--force" in sbtool("pak", "extract", pak, "-o", out, exit_code=4).stderr
    assert tree_of(out) == before
    sbtool("pak", "extract", pak, "-o", out, "--force")
    assert tree_of(out).items() >= {**before, **FILES}.items()
    assert len(os.listdir(out)) == 4


def test_an_entry_beyond_the_end_is_reported_and_the_rest_extracted(tmp_path):
    pak = make_pak(tmp_path / "cut.pak", {"/a": b"a", "/b": b"b"})
    pak.write_bytes(pak.read_bytes()[:-8] + (1 << 60).to_bytes(8))

    assert "/b needs" in sbtool("pak", "list", pak, exit_code=3).stderr
    assert "/b needs" in sbtool("pak", "extract", pak, "-o", tmp_path / "out", exit_code=3).stderr
    assert tree_of(tmp_path / "out") == {"/a": b"a"}


def test_every_prefix_of_a_pak_is_refused(tmp_path):
    data = make_pak(tmp_path / "a.pak", {"/a": b"abc"}, {"name": "a"}).read_bytes()

    for size in range(len(data)):
        assert "offset 0x" in sbtool("pak", "list", "-", stdin=data[:size], exit_code=3).stderr


@wine_lacks("the real path of a folder, past 260 characters")
def test_create_is_reproducible(tmp_path):
    first = make_folder(tmp_path / "first", FILES)
    second = make_folder(tmp_path / "second", dict(reversed(FILES.items())))
    os.utime(second / "items.config", (1, 1))

    paks = [sbtool("pak", "create", folder, "-o", "-").stdout_bytes for folder in (first, second)]

    assert paks[0] == paks[1]
    assert sbtool("pak", "cat", "-", LONG, "/Items/Sword.item", stdin=paks[0]).stdout_bytes == b"sharp"


def test_create_skips_what_the_game_skips_and_what_is_excluded(tmp_path):
    skipped = ["/.git/config", "/art/Thumbs.db", "/a.PSD", "/~lock"]
    folder = make_folder(tmp_path / "mod", dict.fromkeys([*skipped, "/a.lua", "/docs/a.txt"], b""))

    for _ in range(2):
        result = sbtool("pak", "create", folder, "--exclude", "docs", "-o", folder / "mod.pak", "--force")
    assert paths_in(folder / "mod.pak") == ["/a.lua"]
    assert "Skipped /.git, /a.PSD" in result.stderr
    sbtool("pak", "create", folder, "--no-skip-list", "-o", tmp_path / "all.pak")
    assert set(paths_in(tmp_path / "all.pak")) > set(skipped)


@pytest.mark.parametrize("flags", [(), ("--no-skip-list",)])
def test_create_never_packs_backups_or_leftovers_of_sbtool(flags, tmp_path):
    ours = ["/a.config.20260101-120000.sbtool-bak", "/b/.a.1f.sbtool-tmp", "/.new.2e.sbtool-tmp/a.lua"]
    folder = make_folder(tmp_path / "mod", dict.fromkeys([*ours, "/a.lua"], b""))

    result = sbtool("pak", "create", folder, *flags, "-o", tmp_path / "mod.pak")

    assert paths_in(tmp_path / "mod.pak") == ["/a.lua"]
    assert "--no-skip-list" not in result.stderr


def test_create_skips_files_and_not_folders_by_their_ending(tmp_path):
    folder = make_folder(
        tmp_path / "mod", dict.fromkeys(["/a.bak/x.lua", "/b.zip/y.lua", "/b.zip/c.zip"], b"")
    )

    sbtool("pak", "create", folder, "-o", tmp_path / "mod.pak")

    assert paths_in(tmp_path / "mod.pak") == ["/a.bak/x.lua", "/b.zip/y.lua"]


@pytest.mark.parametrize("flags", [(), ("--dry-run",)])
def test_extract_changes_nothing_if_it_would_replace_a_read_only_file(flags, tmp_path):
    folder = make_folder(tmp_path / "out", {"/a.lua": b"old", "/z/z.lua": b"old"})
    write_pak(Destination(tmp_path / "a.pak"), {}, [("/a.lua", [b"new"]), ("/z/z.lua", [b"new"])])
    (folder / "z/z.lua").chmod(0o444)
    before = tree_of(folder)

    result = sbtool("pak", "extract", tmp_path / "a.pak", "-o", folder, "--force", *flags, exit_code=4)

    assert "z.lua: is read-only" in result.stderr
    assert tree_of(folder) == before


def test_list_says_that_patterns_do_not_narrow_the_metadata(pak):
    result = sbtool("pak", "list", pak, "*.absent", "--metadata")

    assert "patterns are not used" in result.stderr
    assert result.stdout == sbtool("pak", "list", pak, "--metadata").stdout


@pytest.mark.parametrize("name", ["/_metadata", "/.metadata"])
def test_create_takes_metadata_from_its_file_and_from_meta(name, tmp_path):
    folder = make_folder(
        tmp_path / "mod", {name: '{"name": "é", // mine\r\n"version": "0.9"}'.encode("utf-16")}
    )
    settings = ("--meta=version=1.0", "--meta=priority=-5", "--meta=requires=base, other")

    sbtool("pak", "create", folder, *settings, "-o", tmp_path / "mod.pak")

    assert paths_in(tmp_path / "mod.pak") == []
    metadata = sbtool_json("pak", "list", tmp_path / "mod.pak", "--metadata")
    assert metadata == {"name": "é", "version": "1.0", "priority": -5, "requires": ["base", "other"]}


@needs_links
def test_create_refuses_a_loop_of_links(tmp_path):
    folder = make_folder(tmp_path / "mod", {"/a/b": b""})
    (folder / "a" / "up").symlink_to(folder)

    assert "links to a folder that holds it" in sbtool("pak", "create", folder, "-o", "-", exit_code=4).stderr


def digest(data):
    return hashlib.sha256(data).digest()


def test_a_beta_pak_finds_a_file_whose_key_was_hashed_wrongly():
    contents = {"/A.png": b"one", "/b.png": b"two", "/lost.png": b"three"}
    index = b"\x03" + b"".join(beta.string(path) + b"\x20" + digest(data) for path, data in contents.items())
    pairs = {digest(b"_index"): index, digest(b"/a.png"): b"one", digest(b"wrong"): b"two"}
    data = beta.database("SBBF03", "Assets2", 32, pairs)

    result = sbtool("pak", "cat", "-", *contents, stdin=data, exit_code=3)

    assert result.stdout_bytes == b"onetwo"
    assert "/lost.png is listed, but its content is missing" in result.stderr


def test_the_pak_kinds_without_a_real_sample_open():
    pairs = {digest(b"_index"): b"\x01" + beta.string("/a"), digest(b"/a"): b"one"}
    assets1 = beta.database("SBBF02", "Assets1", 32, pairs)
    index = (
        b"INDEX" + bytes(32) + beta.string("old") + b"\x01" + beta.string("/a") + struct.pack(">QQ", 16, 3)
    )
    asset4 = b"SBAsset4" + (19).to_bytes(8) + b"one" + index

    for data in (assets1, asset4):
        assert sbtool("pak", "cat", "-", "/a", stdin=data).stdout_bytes == b"one"
