"""Running the minecraft commands, and looking at what they left on disk."""

from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.detect import parse_file
from sbtool.games.minecraft.formats.region import Region, slot_of
from tests.samples.minecraft_worlds import MCREGION, write_level, write_regions
from tests.support import overwrite, sbtool, sbtool_json


def minecraft(*arguments, **options):
    return sbtool("minecraft", *arguments, **options)


def answer(*arguments, **options):
    return sbtool_json("minecraft", *arguments, "--json", **options)


def counts(*arguments, **options):
    return {row["value"]: row["count"] for row in answer(*arguments, "--count", **options)}


def listed(path, *arguments):
    """Each block's name and properties, by position."""
    rows = answer("blocks", path, *arguments)
    pairs = (",".join(f"{key}={value}" for key, value in row["properties"].items()) for row in rows)
    return {
        (row["x"], row["y"], row["z"]): row["name"] + (state and f"[{state}]")
        for row, state in zip(rows, pairs, strict=True)
    }


def world_with(folder, version, chunks, **level):
    write_regions(folder / "region", chunks, ".mcr" if version == MCREGION else ".mca")
    return write_level(folder, version, **level)


def stored_chunks(folder):
    """By position, for one of region/, entities/ and poi/."""
    found = {}
    for path in folder.glob("*.mc[ar]"):
        with Source.open(path) as source:
            region = Region(source)
            found |= {region.grid.position(slot): region.stored(slot) for slot in region.locations}
    return found


def chunk_value(folder, x, z):
    with Source.open(next(folder.glob(f"r.{x >> 5}.{z >> 5}.mc[ar]"))) as source:
        return Region(source).read(slot_of(x, z)).value


def file_value(path):
    return parse_file(path.read_bytes(), path.name).file.value


def damage_chunk(folder, x, z):
    path = folder / f"r.{x >> 5}.{z >> 5}.mca"
    with Source.open(path) as source:
        offset = Region(source).locations[slot_of(x, z)].offset
    overwrite(path, offset + 20, b"\xff" * 16)
