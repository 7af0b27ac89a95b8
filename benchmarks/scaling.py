"""The main commands on an input of the largest real size, on ten times that, and on a hundred times."""

import math
import shutil
import sys

from benchmarks import inputs
from benchmarks.harness import race, sbtool
from sbtool.games.minecraft.documents.opening import open_minecraft
from tests.samples import minecraft

FACTORS = (1, 10, 100)
LARGEST_WORLD_BYTES = 4_000_000
STREAMING_MEGABYTES = 200
# A hundred times the largest NBT file is more than the usual limits allow.
RAISED_LIMITS = {"SBTOOL_MAX_INFLATE_MB": "1024", "SBTOOL_MAX_VALUES": "100000000"}


def scale(title, paths, command, streams=True):
    """`command` makes the side for a path. One that `streams` must stay within the promised memory."""
    sides = {
        f"{factor}x, {_megabytes(path):,.1f} MB": command(path)
        for factor, path in zip(FACTORS, paths, strict=True)
    }
    results = race(title, sides, rounds=1)
    if streams and max(result.megabytes for result in results.values()) > STREAMING_MEGABYTES:
        sys.exit(f"{title} took more than {STREAMING_MEGABYTES} MB")


def scale_worlds(folder):
    world = inputs.big_world(folder)
    copy_size = inputs.widen(world, folder / "ten.world", 10).stat().st_size / 10
    times = {factor: math.ceil(factor * LARGEST_WORLD_BYTES / copy_size) for factor in FACTORS[1:]}
    worlds = [world, *(inputs.widen(world, folder / f"{factor}.world", times[factor]) for factor in times)]
    for command in (
        "info",
        "world dump",
        "world tiles --count liquid",
        "world entities",
        "find torch",
        "check",
    ):
        scale(command, worlds, lambda path, command=command: sbtool(*command.split(), path))


def scale_paks(folder):
    paks = [inputs.assets_pak(folder / f"{factor}.pak", 500 * factor) for factor in FACTORS]
    scale("pak extract", paks, lambda path: sbtool("pak", "extract", path, "-o", path.with_suffix("")))


def scale_nbt(folder):
    # A region holds at most 1,024 chunks, so a larger world is more of them.
    region = inputs.big_region(folder)
    folders = [inputs.copies(region, folder / f"regions{factor}", factor) for factor in FACTORS]
    scale("find in regions", folders, lambda path: sbtool("find", "chest", path, "--jobs", 1))
    with open_minecraft(inputs.big_nbt(folder)) as document:
        value = document.file.value
    files = [folder / f"{factor}.nbt" for factor in FACTORS]
    for factor, path in zip(FACTORS, files, strict=True):
        path.write_bytes(minecraft.gzipped({"copies": [value] * factor}))
    scale(
        "info of one NBT file",
        files,
        lambda path: sbtool("info", path, settings=RAISED_LIMITS),
        streams=False,
    )


def run(folder):
    for part in (scale_worlds, scale_paks, scale_nbt):
        part(folder)
        shutil.rmtree(folder)
        folder.mkdir()


def _megabytes(path):
    return sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path])) / 1e6
