"""Time parsing and writing NBT against nbtlib, on the same inflated bytes.

    pip install nbtlib
    python benchmarks/nbt_parse.py FILE...

Each FILE is Java NBT or a region. Times are the least CPU time of several runs, so that a busy machine
matters little. Both sides must write back the bytes that they read.
"""

import io
import sys
import time
from pathlib import Path

import nbtlib

from sbtool.documents.nbt.opening import open_minecraft
from sbtool.documents.nbt.region_file import RegionDocument
from sbtool.formats.nbt.dialects import JAVA
from sbtool.formats.nbt.file import NbtFile, Root
from sbtool.formats.nbt.reader import Reader

RUNS = 5


def payloads_of(path):
    with open_minecraft(path) as document:
        if isinstance(document, RegionDocument):
            return [document.region.inflate(slot) for slot in document.region.locations]
        return [document.payload()]


def nbtlib_parse(payload):
    return nbtlib.File.parse(io.BytesIO(payload))


def nbtlib_write(file):
    out = io.BytesIO()
    file.write(out)
    return out.getvalue()


def sbtool_parse(payload):
    return NbtFile([Root(*Reader(payload, "benchmark", JAVA).read_root())])


def seconds(function, inputs):
    start = time.process_time()
    for item in inputs:
        function(item)
    return time.process_time() - start


def compare(title, theirs, ours):
    """Each side is a function and its inputs. They take turns, so that both meet the same noise."""
    runs = [(seconds(*theirs), seconds(*ours)) for _ in range(RUNS)]
    slow, fast = map(min, zip(*runs, strict=True))
    print(f"{title}: nbtlib {slow * 1000:.0f} ms, sbtool {fast * 1000:.0f} ms, {slow / fast:.1f}x")


def measure(path):
    payloads = payloads_of(path)
    compare(f"parse {path.name}", (nbtlib_parse, payloads), (sbtool_parse, payloads))
    theirs, ours = list(map(nbtlib_parse, payloads)), list(map(sbtool_parse, payloads))
    if not payloads == list(map(nbtlib_write, theirs)) == list(map(NbtFile.payload, ours)):
        sys.exit(f"{path}: the two do not write back the same bytes, so the times above mean nothing")
    compare(f"write {path.name}", (nbtlib_write, theirs), (NbtFile.payload, ours))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for name in sys.argv[1:]:
        measure(Path(name))
