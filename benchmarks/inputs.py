"""The files to measure with: real ones where the corpus has them, and generated ones otherwise."""

import os
import random
import shutil
import struct

from benchmarks.harness import PROJECT
from sbtool.core.files.safe_write import Destination
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.writer import Shape, write_database
from sbtool.games.starbound.formats.pak.writer import write_pak
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE, regions_across
from tests.samples import minecraft, starmade

CORPUS = PROJECT / os.environ.get("SBTOOL_CORPUS", "../shared/corpus")
GARDEN = PROJECT / "examples" / "garden.world"


def _real_or_made(name, folder, make):
    """`make` writes a stand-in at the path that it is given."""
    if (CORPUS / name).exists():
        return CORPUS / name
    path = folder / f"generated{os.path.splitext(name)[1]}"
    make(path)
    return path


def big_world(folder):
    return _real_or_made("starbound/v14-big-planet.world", folder, lambda path: widen(GARDEN, path, 10, 10))


def usual_world(folder):
    return _real_or_made("starbound/v14-modded-planet.world", folder, lambda path: widen(GARDEN, path, 4, 4))


def players(folder):
    def make(path):
        # This imports pytest, which would count in every side's memory.
        from tests.samples import starbound

        hoard = [starbound.item(f"item{number}", number) for number in range(10_000)]
        starbound.write_player(path, starbound.player_content() | {"hoard": hoard})

    names = ("v10", "v12", "v14-chinese", "v14-modded")
    return sorted({_real_or_made(f"starbound/{name}.player", folder, make) for name in names})


def big_region(folder):
    chunks = (minecraft.chunk(x, z, _chests(8)) for x in range(24) for z in range(24))
    return _real_or_made("nbt/big_1.18.r.1.0.mca", folder, lambda path: minecraft.write_chunks(path, chunks))


def big_nbt(folder):
    def make(path):
        path.write_bytes(minecraft.gzipped({"TileEntities": _chests(1500)}))

    return _real_or_made("nbt/big_storage.litematic", folder, make)


def small_nbt(folder):
    return _real_or_made(
        "nbt/bigtest.nbt", folder, lambda path: path.write_bytes(minecraft.gzipped(minecraft.level()))
    )


def smd2_blueprint(folder):
    def make(path):
        chance = random.Random(1)
        segments = []
        for number in range(512):
            words = {place: chance.randrange(1, 9) for place in range(0, 4096, 3)}
            position = tuple(16 * (number >> shift & 7) for shift in (0, 3, 6))
            segments.append((position, 1, 1, starmade.zlib_body(words, side=16, order="big")))
        files = starmade.entity_files(path.name, starmade.TURRET)
        files = {name: data for name, data in files.items() if not name.endswith(".smd3")}
        files[f"{path.name}/DATA/{path.name}.0.0.0.smd2"] = starmade.smd2(segments)
        starmade.write_files(folder, files)

    return _real_or_made("starmade/blueprints/Derelict Eta", folder, make)


def widen(original, path, times, layers=1):
    """Write a world with the tiles and entities of `original` so many times across, and `layers` times up."""
    with open_world(original) as document:
        world = document.world
        columns, rows = map(regions_across, world.size)
        size = struct.pack(">II", columns * times * REGION_SIDE, rows * layers * REGION_SIDE)
        metadata = size + world.inflate(world.metadata_pair())[len(size) :]
        stored = {kind: list(world.region_pairs(kind)) for kind in (keys.TILES, keys.ENTITIES)}
        shape = Shape.of(world.tree)

    def pairs():
        yield keys.METADATA_KEY, compress(metadata)
        for kind, originals in stored.items():
            regions = [(*keys.region_of(key), value) for key, value, _ in originals]
            stacked = sorted((x, y + up * rows, value) for x, y, value in regions for up in range(layers))
            for across in range(times):
                for x, y, value in stacked:
                    yield keys.region_key(kind, (x + across * columns, y)), value

    write_database(Destination(path, force=True), shape, pairs())
    return path


def copies(original, folder, count):
    """A new folder with `count` files like `original`."""
    folder.mkdir()
    for number in range(count):
        shutil.copyfile(original, folder / f"{number}{original.suffix}")
    return folder


def assets_pak(path, count):
    """A pak of `count` files that average 20 kB, most small and a few large, twenty to a folder."""
    chance = random.Random(1)
    weights = [chance.lognormvariate(0, 1.5) for _ in range(count)]
    scale = 20_000 * count / sum(weights)
    files = (
        (f"/kind{number // 1000}/thing{number // 20}/part{number}.png", [os.urandom(round(weight * scale))])
        for number, weight in enumerate(weights)
    )
    write_pak(Destination(path), {}, files)
    return path


def _chests(count):
    slots = [minecraft.stack(slot, f"item_{slot}", slot + 1) for slot in range(27)]
    return [minecraft.chest(number, 64, -number, slots) for number in range(count)]
