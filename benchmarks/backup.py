"""Time `sbtool save backup` on a generated save folder against `cp -r` plus `sync`. Needs a POSIX system.

    python benchmarks/backup.py [--gigabytes 2] [--runs 3] [--in FOLDER]

Both sides read from the page cache and write to the disk of FOLDER. Times are the best wall time of the runs.
At the end the snapshot is restored and compared with the copy.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SBTOOL = [sys.executable, "-m", "sbtool", "save"]


def generate(storage, total):
    """Files sized like a Starbound server's: worlds of some megabytes, and for each a few small files."""
    chance = random.Random(1)
    for name in ("player", "universe"):
        (storage / name).mkdir(parents=True)
    count = 0
    while total > 0:
        sizes = {
            "world": min(int(chance.lognormvariate(14.6, 0.9)), 16 << 20),
            "system": chance.randrange(500, 4000),
            "clientcontext": chance.randrange(200, 900),
        }
        for suffix, size in sizes.items():
            (storage / f"universe/{count}.{suffix}").write_bytes(os.urandom(size))
            total -= size
            count += 1
    return count


def measure(command):
    """Wall seconds, CPU seconds, and peak memory in megabytes."""
    os.sync()
    start = time.perf_counter()
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    memory = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, memory


def compare(work, gigabytes, runs):
    storage, copy, store, restored = (work / name for name in ("storage", "copy", "store", "restored"))
    print(f"{generate(storage, int(gigabytes * 1e9))} files, {gigabytes} GB")
    backup = [*SBTOOL, "backup", "--dir", storage, "--store", store]
    commands = {
        "cp -r and sync": ["sh", "-c", 'cp -r "$0" "$1" && sync', storage, copy],
        "first backup": backup,
        "unchanged backup": backup,
        "verify": [*SBTOOL, "verify", "--store", store],
        "restore": [*SBTOOL, "restore", "latest", *backup[-4:], "--to", restored],
    }
    results = {name: [] for name in commands}
    for _ in range(runs):
        for folder in (copy, store, restored):
            shutil.rmtree(folder, ignore_errors=True)
        for name, command in commands.items():
            results[name].append(measure(command))
    subprocess.run(["diff", "-rq", copy, restored], check=True)

    baseline = min(results["cp -r and sync"])[0]
    for name, measured in results.items():
        (seconds, cpu, _), memory = min(measured), max(memory for _, _, memory in measured)
        print(
            f"{name:17} {seconds:6.2f} s  {seconds / baseline:5.2f} x  {cpu:5.2f} s of CPU  {memory:4.0f} MB"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gigabytes", type=float, default=2)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--in", dest="folder")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=options.folder) as work:
        compare(Path(work), options.gigabytes, options.runs)
