"""Time counting a blueprint's blocks against a bare zlib-and-numpy count of the same segments.

    python benchmarks/starmade_count.py BLUEPRINT_FOLDER

The bare count knows only smd2 files and checks nothing. Times are the least CPU time of several runs, so
that a busy machine matters little.
"""

import json
import os
import struct
import sys
import time
import zlib
from pathlib import Path

import numpy as np

RUNS = 9


def bare_count(folder):
    total = np.zeros(2048, np.int64)
    for file in Path(folder, "DATA").glob("*.smd2"):
        data = file.read_bytes()
        index = np.frombuffer(data, ">i4", 8192, 4).reshape(-1, 2)
        for sector in index[(index[:, 0] >= 0) & (index[:, 1] > 0), 0].tolist():
            start = 65540 + 5120 * sector
            start += 22 if data[start] >= 0x80 else 21
            (size,) = struct.unpack_from(">i", data, start)
            words = zlib.decompress(data[start + 4 : start + 4 + size])
            total += np.bincount(np.ndarray(4096, ">u2", words, 1, (3,)) & 0x7FF, minlength=2048)
    return {block_id: count for block_id, count in enumerate(total.tolist()) if block_id and count}


def sbtool_count(folder):
    from sbtool.documents.detect import open_document
    from sbtool.formats.starmade.blocks import Selection, count_ids

    with open_document(folder) as blueprint:
        return dict(count_ids(next(blueprint.structures()).ids(Selection())))


def command_count(*arguments):
    import subprocess

    rows = json.loads(subprocess.run([sys.executable, *arguments], capture_output=True, check=True).stdout)
    return {row["id"]: row["count"] for row in rows}


def children_time():
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compare(title, clock, bare, ours):
    best = [float("inf")] * 2
    for _ in range(RUNS):
        answers = []
        for side, count in enumerate((bare, ours)):
            start = clock()
            answers.append(count())
            best[side] = min(best[side], clock() - start)
        if not answers[0] or answers[0] != answers[1]:
            sys.exit("the counts differ, or the blueprint has no smd2 blocks")
    times = f"bare {best[0] * 1000:.0f} ms, sbtool {best[1] * 1000:.0f} ms, ratio {best[1] / best[0]:.2f}"
    print(f"{title}: {sum(answers[0].values()):,} blocks, {times}")


def main(folder):
    # numpy's idle threads would add to both sides' CPU time, and flatter the ratio.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    compare("in process", time.thread_time, lambda: bare_count(folder), lambda: sbtool_count(folder))
    compare(
        "whole command",
        children_time,
        lambda: command_count(__file__, "--bare", folder),
        lambda: command_count("-m", "sbtool", "starmade", "blocks", folder, "--count", "--json"),
    )


if __name__ == "__main__":
    if len(sys.argv) == 3 and sys.argv[1] == "--bare":
        print(json.dumps([{"id": block_id, "count": n} for block_id, n in bare_count(sys.argv[2]).items()]))
    elif len(sys.argv) == 2:
        main(sys.argv[1])
    else:
        sys.exit(__doc__)
