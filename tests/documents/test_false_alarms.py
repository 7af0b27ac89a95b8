"""What lies in real modpacks, mods and servers is not called damaged, and advice fits the file."""

import gzip
import io
import zipfile

import pytest

from tests.support import sbtool, sbtool_json

FTB = """# Quests
{
	id: "0123ABCD"
	// The default
	size = 1.5d
	icon: { }
	größe: ∞F
	text: [
		"Fish \\& chips # not a comment"
		""
	]
	owner: [I;
		1
		-2
	]
	count: 1
	b: true
	tasks: [{
		x: 1L
	}
	{ x: 2L, y: 3 }]
}
"""
LFS = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n"
PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)


def zipped():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("notes.txt", "dig here")
    return data.getvalue()


@pytest.fixture
def verdict(tmp_path):
    def run(name, data, named=False):
        (tmp_path / name).write_bytes(data)
        return sbtool_json("check", tmp_path / name if named else tmp_path, "--json", exit_code=None)

    return run


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_snbt_of_ftb_is_read_by_every_verb(verdict, tmp_path, newline):
    path, encoded = tmp_path / "quests.snbt", tmp_path / "quests.nbt"
    assert verdict(path.name, FTB.replace("\n", newline).encode())["status"] == "sound"

    sbtool("nbt", "encode", path, "-o", encoded)

    assert sbtool("get", path, "text[0]").stdout == "Fish & chips # not a comment\n"
    assert sbtool("get", "-", "tasks[1].x", stdin=path.read_bytes()).stdout == "2\n"
    assert sbtool_json("get", encoded, "owner", "--json") == [1, -2]
    assert "text[0]" in sbtool("find", "chips", path).stdout
    sbtool("diff", path, encoded)


def test_the_id_of_a_paper_world_is_sound(verdict, tmp_path):
    assert verdict("uid.dat", bytes(range(16)))["status"] == "sound"
    assert sbtool("get", tmp_path / "uid.dat", "uuid").stdout == "00010203-0405-0607-0809-0a0b0c0d0e0f\n"


@pytest.mark.parametrize(
    ("name", "data", "kind"),
    [
        *((name, LFS, "Git LFS pointer") for name in ("level.dat", "r.0.0.mca", "a.world", "a.sment")),
        *((name, zipped(), "zip archive") for name in ("a.schem", "a.pak", "r.0.0.mca", "a.sment", "a.jar")),
        ("r.0.0.mca.png", PNG, "PNG"),
        ("r.0.0.mca.md5", b"0123abcd  r.0.0.mca\n", "not a format"),
        ("r.0.0.mca.gz", gzip.compress(bytes(9000)), "not a format"),
        ("._level.dat", b"\0\5\x16\7\0\2\0\0" + bytes(4088), "macOS"),
        ("homes.dat", b"\xac\xed\0\5sr", "Java object"),
        ("warps.dat", b"spawn=1,2,3\n", "not NBT"),
        ("cache.dat", b"\x99\1\2\3", "not NBT"),
        ("c.0.0.mcc", b"LZ4Block\x16" + bytes(12), "LZ4"),
        ("launcher.config", b"<?xml version='1.0'?>", "XML"),
        ("mod.config", b"speed=3\n", "not a format"),
        ("fix.patch", b"diff --git a/b b/b\n", "source code"),
        ("mod.json5", b"{ speed: 3, }", "not a format"),
        ("events.jsonl", b'{"a": 1}\n{"a": 2}\n', "not a format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_foreign_file_is_skipped_in_a_folder_and_named_when_asked_for(verdict, name, data, kind):
    (finding,) = verdict(name, data, named=True)["findings"]

    assert verdict(name, data)["status"] == "skipped"
    assert kind in finding["problem"] and "backup" not in finding["advice"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.item", '{ itemName : "x" }'),
        ("a.item", ""),
        ("a.object", '"objectName": "x" }'),
        ("a.unheardof", "{ size : 1 }"),
        ("_metadata", "{ name : 1 }"),
        ("a.json", '{"a": 1,}'),
        ("a.snbt", "{a: 1 b: 2}"),
        ("a.snbt", "{\na: 1\nb 2\n}"),
    ],
)
def test_a_typing_mistake_is_a_fault_that_needs_no_backup(verdict, name, text):
    (finding,) = verdict(name, text.encode())["findings"]

    assert finding["severity"] == "fault" and "backup" not in finding["advice"]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("level.dat", b""),
        ("level.dat", b"\x99\1\2\3"),
        ("any.dat", bytes(99)),
        ("stats.json", bytes(99)),
        ("stats.json", b'{"a": ' + b" " * 600 + bytes(99)),
    ],
    ids=range(5),
)
def test_a_damaged_save_still_needs_one(verdict, name, data):
    assert "backup" in verdict(name, data)["findings"][0]["advice"]
