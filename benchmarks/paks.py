"""Extracting 50,000 files, 1 GB in all, from the page cache to the disk of the temporary folder."""

import hashlib
import itertools
import os

from benchmarks import inputs
from benchmarks.harness import Command, program, race, sbtool


def run(folder):
    pak, tar, target = inputs.assets_pak(folder / "assets.pak", 50_000), folder / "assets.tar", folder / "out"
    sbtool("pak", "extract", pak, "-o", target).run()
    Command("tar", "cf", tar, "-C", target, ".").run()
    numbers = itertools.count()

    def clear():
        # Emptied and set aside, so that no side pays for the file system reusing what was just deleted.
        old = target.rename(folder / f"old{next(numbers)}")
        for path in filter(os.path.isfile, old.rglob("*")):
            os.truncate(path, 0)
        target.mkdir()
        os.sync()

    def contents(_):
        files = filter(os.path.isfile, target.rglob("*"))
        return {path: hashlib.sha256(path.read_bytes()).digest() for path in files}

    options = {"prepare": clear, "answer": contents}
    sides = {
        "sbtool": sbtool("pak", "extract", pak, "-o", target, **options),
        "tar x": Command("tar", "xf", tar, "-C", target, **options),
        "pstarbound": program("pystarbound", "export", pak, "-d", target, **options),
    }
    race("pak extract, 50,000 files, 1 GB", sides, rounds=3)
