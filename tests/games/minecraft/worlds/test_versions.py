"""Chunks of every version are read, changed and read again."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbtool.games.minecraft.blocks.cells import SHAPE, Section
from sbtool.games.minecraft.blocks.tally import Tally
from sbtool.games.minecraft.chunks.counting import count_into
from sbtool.games.minecraft.chunks.sections import read_sections, write_section
from sbtool.games.minecraft.chunks.terrain import TerrainChunk
from sbtool.games.minecraft.rules.chunks import terrain_findings
from sbtool.games.minecraft.schematics.model import Block
from tests.games.minecraft.worlds.helpers import answer, chunk_value, counts, listed, minecraft, world_with
from tests.samples.minecraft_worlds import (
    ANVIL,
    MCREGION,
    SNAPSHOT,
    V1_12,
    V1_13,
    V1_15,
    V1_16,
    V1_21,
    V26_3,
    VERSIONS,
    packed,
    terrain,
)
from tests.support import sbtool

every_version = pytest.mark.parametrize("version", VERSIONS)


def name(version, number):
    if version <= V1_12:
        return f"{number + 1 if version == MCREGION else number * 20 + 1}:{number % 16}"
    return f"test:block{number}" + ("[lit=true]" if number % 2 else "")


def scattered(version):
    """With air, a palette of 17: one less needs a bit less."""
    return {
        (-16 + number, 16 + number * 7 % 16, 32 + number * 3 % 16): name(version, number)
        for number in range(16)
    }


@every_version
def test_blocks_are_listed_counted_and_shown_where_they_were_put(tmp_path, version):
    blocks = scattered(version)
    world = world_with(tmp_path, version, {(-1, 2): terrain(version, -1, 2, blocks)})

    assert listed(world) == blocks
    assert counts("blocks", world) == {text.partition("[")[0]: 1 for text in blocks.values()}
    (row,) = answer("blocks", world, "--at", "-14,30,38")
    assert (row["name"], row["chunk"]) == (name(version, 2), "-1,2")
    assert answer("blocks", world, "--at", "-14,70,38")[0]["name"] in ("0:0", "minecraft:air")
    assert "has blocks from" in minecraft("blocks", world, "--at", "-14,999,38", exit_code=1).stderr


@every_version
def test_replacing_repacks_and_takes_along_what_belonged_to_the_block(tmp_path, version):
    blocks = scattered(version)
    (gone, _), (other, _) = list(blocks.items())[:2]
    things = [{"id": "test:thing", **dict(zip("xyz", at, strict=True))} for at in (gone, other)]
    world = world_with(
        tmp_path, version, {(-1, 2): terrain(version, -1, 2, blocks, things, things, Own="kept")}
    )

    result = answer("replace", world, blocks.pop(gone), "air")

    root = chunk_value(world / "region", -1, 2)
    level = root.get("Level", root)
    assert (result["count"], result["block_entities"]) == (1, 1)
    assert listed(world) == blocks
    assert level.get("TileEntities", level.get("block_entities")) == things[1:]
    assert level.get("TileTicks", level.get("block_ticks")) == things[1:]
    assert (level["Own"], root.get("DataVersion", 0)) == ("kept", max(version, 0))
    assert ("Heightmaps" in level, "isLightOn" in level) == (version == V1_13, False)
    assert level.get("LightPopulated") == (0 if version == V1_12 else None)
    assert list(terrain_findings(root)) == []
    sbtool("check", world)


@every_version
def test_filling_air_makes_the_sections_that_were_missing(tmp_path, version):
    world = world_with(tmp_path, version, {(0, 0): terrain(version, 0, 0, {(0, 0, 0): name(version, 0)})})
    new = name(version, 15)

    minecraft("replace", world, "air", new, "--box", "1,47,2,1,48,2")

    assert listed(world) == {(0, 0, 0): name(version, 0), (1, 47, 2): new, (1, 48, 2): new}
    assert list(terrain_findings(chunk_value(world / "region", 0, 0))) == []


@pytest.mark.parametrize(
    ("version", "old", "new", "cells"),
    [(ANVIL, "1", "140", 4), (V1_13, "1", "300", 4), (V1_16, "1", "4", 2), (SNAPSHOT, "plains", "desert", 2)],
)
def test_biomes_are_replaced_in_the_cells_that_a_box_touches(tmp_path, version, old, new, cells):
    world = world_with(tmp_path, version, {(0, 0): terrain(version, 0, 0, {})})

    assert answer("replace", world, old, new, "--biomes", "--box", "3,20,8,4,21,9")["count"] == cells

    biomes = [answer("blocks", world, "--at", at)[0]["biome"] for at in ("4,21,9", "9,21,4", "4,40,9")]
    assert [one.removeprefix("minecraft:") for one in biomes] == [new, old, new if cells == 4 else old]


def test_the_newest_palettes_are_bare_names_unless_a_block_has_properties(tmp_path):
    world = world_with(tmp_path, V26_3, {(0, 0): terrain(V26_3, 0, 0, {(0, 0, 0): "minecraft:stone"})})

    def palette_after(old, new):
        minecraft("replace", world, old, new)
        return chunk_value(world / "region", 0, 0)["sections"][1]["block_states"]["palette"]

    log = {"id": "minecraft:oak_log", "properties": {"axis": "x"}}
    assert palette_after("stone", "oak_log[axis=x]") == [{"": "minecraft:air"}, log]
    assert palette_after("oak_log", "dirt") == ["minecraft:air", "minecraft:dirt"]


@pytest.mark.parametrize(
    ("version", "old", "new", "problem"),
    [
        (V1_12, "1", "stone", "has no number for stone"),
        (V1_21, "*0", "5", "have names"),
        (MCREGION, "1", "300", "no ids above 255"),
        (V1_21, "*0", "stone{a}", "is not a block"),
        (V1_21, "*0", "st*ne", "is not the name"),
    ],
)
def test_a_block_that_the_chunk_cannot_hold_is_refused(tmp_path, version, old, new, problem):
    world = world_with(tmp_path, version, {(0, 0): terrain(version, 0, 0, {(0, 0, 0): name(version, 0)})})

    assert problem in minecraft("replace", world, old, new, exit_code=2).stderr


def test_forge_names_its_numbers(tmp_path):
    ids = [{"K": "minecraft:stone", "V": 1}, {"K": "gears:press", "V": 700}]
    chunk = terrain(V1_12, 0, 0, {(1, 2, 3): "700:5"})
    forge = {"FML": {"Registries": {"minecraft:blocks": {"ids": ids}}}}
    world = world_with(tmp_path, V1_12, {(0, 0): chunk}, root=forge)

    assert answer("blocks", world, "--count") == [{"value": "700:5", "count": 1, "known_as": "gears:press"}]
    assert "before 1.13" in minecraft("replace", world, "press[facing=up]", "air", exit_code=1).stderr
    assert "lists no block 701" in minecraft("replace", world, "700", "701", exit_code=2).stderr
    minecraft("replace", world, "gears:*", "stone")
    assert listed(world) == {(1, 2, 3): "1:0"}


@pytest.mark.parametrize("version", [V1_15, V1_16, V1_21])
@pytest.mark.parametrize("bits", range(4, 13))
@settings(max_examples=2)
@given(seed=st.integers(0, 1 << 32))
def test_a_section_of_any_width_is_stored_as_a_plain_packer_stores_it(version, bits, seed):
    import numpy as np

    random = np.random.default_rng(seed)
    entries = int(random.integers((1 << bits - 1) + 1, (1 << bits) + 1))
    palette = [Block("minecraft:air"), *(Block(f"test:b{number}") for number in range(1, entries))]
    indexes = random.permutation(np.arange(4096) % entries)
    chunk = TerrainChunk(terrain(version, 0, 0, {(0, 0, 0): "test:old"}), "chunk")

    write_section(chunk, Section(0, palette, indexes.reshape(SHAPE)))

    stored, read = dict(chunk.block_sections())[0], {one.y: one for one in read_sections(chunk)}[0]
    longs = stored.get("BlockStates") or stored["block_states"]["data"]
    assert longs == packed(indexes.tolist(), bits, spanning=version == V1_15)
    assert (read.palette, read.indexes.reshape(-1).tolist()) == (palette, indexes.tolist())
    count_into(tally := Tally(), chunk)
    assert tally.totals()["test:b1"] == (indexes == 1).sum()
