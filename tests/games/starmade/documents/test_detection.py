import random
import subprocess
import sys

import pytest

from sbtool.core.files.source import Source
from sbtool.games.starmade.documents import recognising as starmade
from tests.games.starmade.stored import inspect
from tests.samples.starmade import zipped

KINDS = {
    "Scout.sment": "blueprint",
    "home.smsec": "sector",
    "wing.smtpl": "template",
    "ENTITY_SHIP_Scout.ent": "tags",
    "Scout/header.smbph": "header",
    "Scout/logic.smbpl": "logic",
    "Scout/meta.smbpm": "meta",
    "Scout/DATA/Scout.0.0.0.smd3": "region",
}


@pytest.mark.parametrize("name", KINDS)
def test_content_decides_whatever_the_name(samples, name):
    for other in ("copy", "copy.bak", "copy.ent", "copy.smbph", "copy.smd2", "copy.sment"):
        (samples / other).write_bytes((samples / name).read_bytes())

        assert inspect(other)["kind"] == KINDS[name]


def test_junk_is_not_claimed():
    noise = random.Random(1)
    sizes = (1, 4, 36, 100, 16388, 65540, 70660)
    runs = [byte * size for byte in (b"\0", b"\xff", b"\1") for size in sizes]
    starts = (b"", b"\0\0", b"\0\0\0\1", b"\3\0\0\0", b"\x1f\x8b", b"PK\3\4")
    noisy = [start + noise.randbytes(size) for start in starts for size in sizes[2:] for _ in range(5)]

    for data in [*runs, *noisy, zipped({"a/b.class": b"x"})]:
        assert starmade.recognise(Source.from_bytes(data, "junk")) is None


def test_a_huge_foreign_file_is_not_read(tmp_path, monkeypatch):
    with open(tmp_path / "disk.img", "wb") as file:
        file.write(b"\0\0\xf3\1")
        file.truncate(64 << 20)
    monkeypatch.setattr(Source, "read_all", lambda source: pytest.fail("read whole"))

    with Source.open(tmp_path / "disk.img") as source:
        assert starmade.recognise(source) is None
        starmade.explain_damage(source)


def test_numpy_is_not_imported_until_blocks_are_decoded(samples):
    script = f"""
import sys
from sbtool.documents.detect import open_document
for name in {list(KINDS)}:
    with open_document(name) as document:
        if document.kind not in ("blueprint", "sector", "region"):
            document.summary(), list(document.dump())
sys.exit("numpy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
