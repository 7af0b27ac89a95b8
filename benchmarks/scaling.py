"""Every command at the usual size of input and at ten times that. SBTOOL_BENCH_LINES, a regex, picks some.

Time is CPU time on one core, after the same command has run on a tiny input, so start-up hides no growth.
"""

import json
import os
import re
import shutil
import sys

from benchmarks.growth import files, lines
from benchmarks.harness import Command, Result

TINY, USUAL, LARGE = 0, 1, 10
MOST_GROWTH = 15
#: Buffers and caches of a fixed size fill up, and indexes take some bytes for each file or region.
SPARE_MEGABYTES = 12
# Less than this cannot be told from noise.
_LEAST_SECONDS = 0.005
_MOST_ROUNDS = 3


def run(folder):
    pattern = os.environ.get("SBTOOL_BENCH_LINES", "")
    chosen = [line for line in (*lines.STREAMING, *lines.HOLDING) if re.search(pattern, line)]
    if not chosen:
        sys.exit(f"no line matches {pattern}")
    print(f"\nCPU time and memory at the usual size, and at {LARGE} times that; ~ marks those that stream")
    failures = [f"{line}: {fault}" for line in chosen for fault in judge(line, folder)]
    if failures:
        sys.exit("\n".join(failures))


def judge(line, folder):
    """A line that fails is measured again, since noise only adds. The best of each size counts."""
    streams = line in lines.STREAMING
    rounds = []
    while True:
        try:
            rounds.append([measure(line, folder, factor) for factor in (USUAL, LARGE)])
        except SystemExit as failure:
            # The other lines are still worth measuring.
            return [str(failure)]
        usual, large = (Result(*map(min, zip(*size, strict=True))) for size in zip(*rounds, strict=True))
        faults = list(faults_of(usual, large, streams))
        if not faults or len(rounds) == _MOST_ROUNDS:
            break
    figures = "".join(f"{each.seconds * 1000:8,.0f} ms{each.megabytes:5.0f} MB" for each in (usual, large))
    command = line.rpartition("&& ")[2]
    print(f"{figures}{growth(usual, large):6.1f}x {'~' if streams else ' '} {command}", flush=True)
    return faults


def growth(usual, large):
    return large.seconds / max(usual.seconds, _LEAST_SECONDS)


def faults_of(usual, large, streams):
    if growth(usual, large) > MOST_GROWTH:
        yield f"time grows {growth(usual, large):.0f} times"
    if streams and large.megabytes > usual.megabytes + SPARE_MEGABYTES:
        yield f"memory grows from {usual.megabytes:.0f} to {large.megabytes:.0f} MB"


def measure(line, folder, factor):
    try:
        (tiny_before, tiny), (before, real) = (jobs_of(line, folder, size) for size in (TINY, factor))
        if before:
            timed([*tiny_before, *before])
        return timed([tiny, real])
    finally:
        shutil.rmtree(folder / "work")


def timed(jobs):
    result, seconds = Command(
        sys.executable, "-m", "benchmarks.growth.timing", json.dumps(jobs), answer=bytes
    ).run()
    return result._replace(seconds=float(seconds))


def jobs_of(line, folder, factor):
    """The commands that prepare and the one to measure, in a new folder with copies of their inputs."""
    commands = lines.commands_of(line, factor)
    originals, work = folder / str(factor), folder / "work" / str(factor)
    originals.mkdir(exist_ok=True)
    work.mkdir(parents=True)
    for name in files.MAKERS.keys() & {word.partition("/")[0] for words in commands for word in words}:
        if not (originals / name).exists():
            files.MAKERS[name](originals / name, factor)
        (shutil.copytree if (originals / name).is_dir() else shutil.copy2)(originals / name, work / name)
    *before, last = ((str(work), words) for words in commands)
    return before, last
