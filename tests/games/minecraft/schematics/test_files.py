"""Reading every kind of schematic, and storing changes back."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbtool.core.errors import EncodeError, FormatError, LimitError, UsageError
from sbtool.games.minecraft.schematics import litematic, varints
from sbtool.games.minecraft.schematics.fields import Fields
from sbtool.games.minecraft.schematics.model import AIR, Block, Build, Part, Thing, material_list
from tests.games.minecraft.schematics.helpers import blocks_in, read, stored_with, things_in
from tests.samples.schematics import TINY, write_snbt, write_tiny
from tests.support import CORPUS, needs_corpus

NAMED = {(0, 0, 0): "minecraft:stone", (1, 0, 1): "minecraft:oak_log[axis=x]", (0, 0, 2): "minecraft:chest"}
NUMBERED = {(0, 0, 0): "1:0", (1, 0, 1): "17:4", (0, 0, 2): "54:0"}
CHEST = ("minecraft:chest", (0, 0, 2), {"Lock": "key"})
PIG = ("minecraft:pig", (1.5, 0, 0.5), {"Age": 3})

every_kind = pytest.mark.parametrize("name", TINY)


def replaced(schematic, old, new):
    return [
        part._replace(palette=[new if block.name in old else block for block in part.palette])
        for part in schematic.parts
    ]


@every_kind
def test_everything_counts_from_the_lowest_corner(tmp_path, name):
    schematic = read(write_tiny(tmp_path, name))

    assert schematic.build.size == (2, 1, 3)
    assert blocks_in(schematic) == (NUMBERED if schematic.is_numeric else NAMED)
    assert things_in(schematic, "block_entities") == [CHEST]
    assert things_in(schematic, "entities") == [PIG]
    assert material_list(schematic.parts).total() == 3


@every_kind
def test_storing_no_change_gives_the_same_bytes(tmp_path, name):
    path = write_tiny(tmp_path, name)
    schematic = read(path)

    assert schematic.with_parts(schematic.parts).to_bytes() == path.read_bytes()


@every_kind
def test_a_changed_block_is_stored_and_the_old_name_is_gone(tmp_path, name):
    schematic = read(write_tiny(tmp_path, name))
    new = Block("300:2") if schematic.is_numeric else Block.of("mod:lamp", {"color": "red"})

    after = stored_with(schematic, replaced(schematic, ("minecraft:stone", "1:0"), new))

    assert blocks_in(after) == blocks_in(schematic) | {(0, 0, 0): str(new)}
    assert things_in(after, "block_entities") == [CHEST]
    assert things_in(after, "entities") == [PIG]
    assert any(Block("minecraft:stone") not in part.palette for part in after.parts)


@every_kind
def test_things_are_removed_and_added(tmp_path, name):
    schematic = read(write_tiny(tmp_path, name))
    emptied = stored_with(
        schematic, [part._replace(block_entities=[], entities=[]) for part in schematic.parts]
    )
    anew = [
        part._replace(
            block_entities=[thing._replace(stored=None) for thing in part.block_entities],
            entities=[thing._replace(stored=None) for thing in part.entities],
        )
        for part in schematic.parts
    ]

    refilled = stored_with(emptied, anew)

    assert things_in(emptied, "block_entities") == things_in(emptied, "entities") == []
    assert blocks_in(emptied) == blocks_in(schematic)
    assert (things_in(refilled, "block_entities"), things_in(refilled, "entities")) == ([CHEST], [PIG])


@every_kind
def test_an_entity_from_elsewhere_is_stored_as_its_neighbours_are(tmp_path, name):
    schematic = read(write_tiny(tmp_path, name))
    first, *others = schematic.parts
    rider = Thing(
        "minecraft:zombie", (0.5, 0.0, 1.5), {}, stored={"id": "minecraft:zombie", "Pos": [9.0] * 3}
    )

    after = stored_with(schematic, [first._replace(entities=[*first.entities, rider]), *others])

    assert things_in(after, "entities") == [PIG, rider[:3]]


def test_a_litematic_gets_its_new_total_and_loses_the_ticks_of_what_went(tmp_path):
    schematic = read(write_tiny(tmp_path, "backwards.litematic"))

    root = schematic.with_parts(replaced(schematic, ["minecraft:stone"], Block("minecraft:air"))).value

    assert root["Metadata"]["TotalBlocks"] == 2
    assert [tick["Time"] for tick in root["Regions"]["a"]["PendingBlockTicks"]] == [2]
    assert root["Regions"]["a"]["Size"] == {"x": -2, "y": 1, "z": -3}


@pytest.mark.parametrize(
    ("old", "waters"), [("minecraft:stone", ["minecraft:water"]), ("minecraft:chest", [])]
)
def test_bedrocks_water_stays_only_in_a_block_that_stays(tmp_path, old, waters):
    schematic = read(write_tiny(tmp_path, "pocket.mcstructure"))

    body = schematic.with_parts(replaced(schematic, [old], Block.of("a:b", {"age": "3"}))).value["structure"]

    palette = body["palette"]["default"]["block_palette"]
    assert [palette[index]["name"] for index in body["block_indices"][1] if index >= 0] == waters
    assert {"name": "a:b", "states": {"age": 3}, "version": 7} in palette


def test_a_large_litematic_is_unpacked_across_its_slabs():
    palette = [AIR, *(Block(f"a:{number}") for number in range(99))]
    indexes = np.random.default_rng(1).integers(0, len(palette), (41, 43, 47))
    root = litematic.create(Build([Part(palette, indexes)], 3955))

    assert np.array_equal(litematic.read(Fields(root, "a"), False).parts[0].indexes, indexes)


def test_a_shipwreck_keeps_the_alternatives_of_its_other_blocks(tmp_path):
    text = """{size: [2, 1, 1], blocks: [{pos: [0, 0, 0], state: 0}, {pos: [1, 0, 0], state: 1}],
        palettes: [[{Name: "a:oak"}, {Name: "a:mast"}], [{Name: "a:birch"}, {Name: "a:pole"}]]}"""
    schematic = read(write_snbt(tmp_path / "wreck.nbt", text))

    root = schematic.with_parts(replaced(schematic, ["a:mast"], Block("a:flag"))).value

    names = [[entry["Name"] for entry in palette] for palette in root["palettes"]]
    assert names == [["a:oak", "a:flag"], ["a:birch", "a:flag"]]


def test_the_palette_of_26_3_is_read_and_written_in_its_own_spelling(tmp_path):
    text = """{DataVersion: 5023, size: [2, 1, 1],
        blocks: [{pos: [0, 0, 0], state: 0}, {pos: [1, 0, 0], state: 1}],
        palette: [{"": "a:bare"}, {id: "a:log", properties: {axis: "y"}}]}"""
    schematic = read(write_snbt(tmp_path / "new.nbt", text))

    root = schematic.with_parts(replaced(schematic, ["a:bare"], Block("a:other"))).value

    assert root["palette"] == [{"id": "a:other"}, {"id": "a:log", "properties": {"axis": "y"}}]


@pytest.mark.parametrize(("tool", "names"), [("WEOffsetX: 0,", ["513:0", "258:0"]), ("", ["257:0", "514:0"])])
def test_the_halves_of_add_blocks_are_in_the_order_of_the_tool_that_wrote_them(tmp_path, tool, names):
    text = f"""{{{tool} Width: 2s, Height: 1s, Length: 1s,
        Blocks: [B; 1b, 2b], Data: [B; 0b, 0b], AddBlocks: [B; {0x12}b]}}"""

    assert list(blocks_in(read(write_snbt(tmp_path / "a.schematic", text))).values()) == names


def test_a_name_cannot_go_into_a_numeric_file(tmp_path):
    schematic = read(write_tiny(tmp_path, "old.schematic"))

    with pytest.raises(UsageError, match="holds numbers"):
        schematic.with_parts(replaced(schematic, ["1:0"], Block("minecraft:stone")))


@pytest.mark.parametrize(
    ("name", "old", "new", "problem"),
    [
        ("v2.schem", "Width: 2s", "Width: 3s", "BlockData: holds 6 indexes, and the size needs 9"),
        ("v2.schem", '": 7', '": 8', "BlockData: has index 7, which the palette lacks"),
        ("v3.schem", "7b, 0b]", "7b, -1b]", "Schematic.Blocks.Data: ends inside a number"),
        ("v3.schem", "[axis=x]", "[axis=x", "is not a block"),
        ("backwards.litematic", "z: -3", "z: -30", "Regions.a.BlockStates: 60 indexes of 2 bits need 2"),
        ("backwards.litematic", ', {Name: "minecraft:chest"}', "", "has index 3, and the palette has 3"),
        ("sparse.nbt", "pos: [1, 0, 1]", "pos: [1, 0, -1]", r"blocks\[0\].pos: 1,0,-1 is outside"),
        ("sparse.nbt", "state: 2", "state: 9", "is 9, and the palette has 4"),
        ("sparse.nbt", "size: [2, 1, 3]", "size: [2, -1, 3]", "its size is negative"),
        ("old.schematic", "54b, 0b]", "54b]", "Blocks: holds 5 blocks"),
        ("pocket.mcstructure", "[0, -1, 2,", "[0, -1, 4,", "has index 4"),
        ("sparse.nbt", "blocks:", "other:", "is NBT, but not a schematic"),
    ],
)
def test_damage_is_named_with_its_place(tmp_path, name, old, new, problem):
    with pytest.raises(FormatError, match=problem):
        read(write_snbt(tmp_path / name, TINY[name].replace(old, new)))


def test_a_few_bytes_cannot_claim_all_memory(tmp_path):
    with pytest.raises(LimitError, match="is more than"):
        read(write_snbt(tmp_path / "a.nbt", "{size: [9000, 9000, 9000], palette: [], blocks: []}"))


@given(st.lists(st.integers(0, 300) | st.integers(0, 2**28 - 1)))
def test_varints_agree_with_a_plain_encoder(numbers):
    plain = bytearray()
    for number in numbers:
        rest = number
        while rest > 127:
            plain.append(rest & 127 | 128)
            rest >>= 7
        plain.append(rest)

    assert varints.encode(np.array(numbers, np.uint32)) == plain
    assert varints.decode(bytes(plain), len(numbers)).tolist() == numbers


def test_an_endless_varint_is_refused():
    with pytest.raises(EncodeError, match="too long"):
        varints.decode(b"\x80" * 9 + b"\x01", 1)


@needs_corpus
def test_real_files_have_the_blocks_that_other_readers_found():
    expected = json.loads((CORPUS / "blocks.json").read_text("utf-8"))
    names = [name for name in expected if not name.endswith((".mca", ".mcr"))]

    assert len(names) >= 7
    for name in names:
        (part,) = read(CORPUS / "nbt" / name).parts
        assert material_list([part]) == expected[name]["counts"], name
        assert [part.block_at(spot[:3]).name for spot in expected[name]["spots"]] == [
            spot[3] for spot in expected[name]["spots"]
        ]
