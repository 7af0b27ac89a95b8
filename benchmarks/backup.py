"""Backing up a generated save folder, from the page cache to the disk, against `cp -r` and `sync`."""

import os
import random
import shutil

from benchmarks.harness import Command, race, sbtool

TOTAL_BYTES = 2_000_000_000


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


def run(folder):
    storage, copy, store, restored = (folder / name for name in ("storage", "copy", "store", "restored"))
    count = generate(storage, TOTAL_BYTES)

    def without(*folders):
        def prepare():
            for old in filter(os.path.exists, folders):
                shutil.rmtree(old)
            os.sync()

        return prepare

    places = ("--dir", storage, "--store", store)
    sides = {
        "cp -r and sync": Command(
            "sh", "-c", 'cp -r "$0" "$1" && sync', storage, copy, prepare=without(copy)
        ),
        "first backup": sbtool("save", "backup", *places, prepare=without(store)),
        "unchanged backup": sbtool("save", "backup", *places, prepare=os.sync),
        "verify": sbtool("save", "verify", "--store", store, prepare=os.sync),
        "restore": sbtool("save", "restore", "latest", *places, "--to", restored, prepare=without(restored)),
    }
    race(f"save backup, {count:,} files, {TOTAL_BYTES / 1e9:.0f} GB", sides, rounds=3)
    Command("diff", "-rq", copy, restored).run()
