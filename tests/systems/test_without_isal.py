"""isal has no wheel for Windows on ARM."""

import io
import re
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from PIL import Image

from sbtool.core.binary import compression
from sbtool.core.errors import FormatError
from tests.samples.starbound import EXAMPLES
from tests.support import PROJECT, sbtool

GARDEN = EXAMPLES / "garden.world"
PACKED = zlib.compress(bytes(range(200)) * 50)


@pytest.fixture(params=["as installed", "zlib"])
def either_library(request, monkeypatch):
    if request.param == "zlib":
        monkeypatch.setattr(compression, "_fast", zlib)


def test_a_process_without_it_gives_the_same_dump():
    script = "import sys; sys.modules['isal'] = None; from sbtool.__main__ import main; main()"

    output = subprocess.check_output([sys.executable, "-c", script, "dump", GARDEN])

    assert output == sbtool("dump", GARDEN).stdout_bytes


def test_only_one_module_imports_it():
    sources = (PROJECT / "src").rglob("*.py")
    users = [path.name for path in sources if re.search(r"(from|import) isal\b", path.read_text("utf-8"))]

    assert users == ["compression.py"]


@pytest.mark.parametrize("wrapper", [compression.ZLIB, compression.GZIP, compression.RAW])
def test_what_follows_a_stream_is_kept_whole(wrapper, either_library):
    for size in range(40):
        data, trailing = bytes(range(size)) * 9, b"trailing bytes"[: size % 14 + 1]
        packed = compression.deflate(data, wrapper=wrapper) + trailing

        assert compression.inflate_stream(packed, "a", wrapper=wrapper) == (data, trailing, True)


@pytest.mark.parametrize(
    ("packed", "problem"), [(PACKED[:-9], "cut short"), (PACKED[:-1] + b"?", r"damaged \(incorrect")]
)
def test_damage_is_told(packed, problem, either_library):
    with pytest.raises(FormatError, match=problem):
        compression.inflate(packed, "a")


def test_a_large_picture_is_the_same(either_library, monkeypatch):
    sbtool("world", "render", GARDEN, "-o", "small.png")
    monkeypatch.setattr("sbtool.pictures.png._TIGHT_BELOW_PIXELS", 0)
    sbtool("world", "render", GARDEN, "-o", "large.png")

    small, large = (Image.open(io.BytesIO(Path(name).read_bytes())) for name in ("small.png", "large.png"))

    assert small.tobytes() == large.tobytes()
