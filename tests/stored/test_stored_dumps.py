"""Dumps that a release has written must give their file back in every later one.

Each NAME.json was dumped from NAME.bin, a made-up file. Never regenerate them: a new version of a dump gets a
folder of its own.
"""

from pathlib import Path

import pytest

from tests.support import sbtool

DUMPS = sorted(Path(__file__).parent.glob("version-*/*.json"))


def content(group, path):
    """Compressed bytes may differ between builds of zlib, so those formats are compared inflated."""
    if group in ("world", "btree"):
        return sbtool("dump", path).stdout
    return (
        sbtool("nbt", "dump", path, "--format", "raw").stdout_bytes if group == "nbt" else path.read_bytes()
    )


@pytest.mark.parametrize("dump", DUMPS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_stored_dump_still_gives_its_file(dump, tmp_path):
    group = dump.stem.partition("-")[0]

    sbtool(group, "build" if group in ("world", "btree") else "encode", dump, "-o", tmp_path / "out")

    assert content(group, tmp_path / "out") == content(group, dump.with_suffix(".bin"))
