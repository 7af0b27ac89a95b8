"""What `replace` does beside the blocks: block entities, default states, heights and light."""

import pytest

from sbtool.core.tagged.tags import BYTE_ARRAY, INT_ARRAY, Array
from sbtool.core.values import Long
from tests.games.minecraft.worlds.helpers import (
    answer,
    chunk_value,
    counts,
    damage_chunk,
    file_value,
    listed,
    minecraft,
    stored_chunks,
    world_with,
)
from tests.samples.minecraft import gzipped, stack
from tests.samples.minecraft_worlds import ANVIL, MCREGION, V1_12, V1_16, V1_21, V26_3, packed, terrain

AT = {"x": 1, "y": 2, "z": 3}
LOOT = {"Items": [stack(0, "diamond", 5)]}


def one_block(folder, version, name, things=()):
    name = name if name[0].isdigit() else f"minecraft:{name}"
    return world_with(folder, version, {(0, 0): terrain(version, 0, 0, {(1, 2, 3): name}, things)})


def block_entities(world):
    value = chunk_value(world / "region", 0, 0)
    return value["Level"]["TileEntities"] if "Level" in value else value["block_entities"]


@pytest.mark.parametrize(
    ("version", "old", "new", "kind"),
    [
        (V1_21, "chest", "waxed_oxidized_copper_chest", "minecraft:chest"),
        (V1_21, "player_wall_head", "skeleton_skull", "minecraft:skull"),
        (V1_21, "suspicious_sand", "suspicious_gravel", "minecraft:brushable_block"),
        (V1_21, "bee_nest", "beehive", "minecraft:beehive"),
        (V1_12, "61:2", "62", "minecraft:furnace"),
        (V1_12, "219:0", "234", "minecraft:shulker_box"),
        (ANVIL, "54:2", "146", "Chest"),
    ],
)
def test_blocks_with_one_block_entity_keep_its_contents(tmp_path, version, old, new, kind):
    world = one_block(tmp_path, version, old, [{"id": kind, **AT, **LOOT}])

    minecraft("replace", world, old, new)

    assert block_entities(world) == [{"id": kind, **AT, **LOOT}]


@pytest.mark.parametrize(
    ("version", "new", "kinds"),
    [
        (V1_21, "trapped_chest", ["minecraft:trapped_chest"]),
        (V1_21, "spawner", ["minecraft:mob_spawner"]),
        (V1_21, "oak_wall_hanging_sign", ["minecraft:hanging_sign"]),
        (V1_21, "piston_head", []),
        (V1_21, "moving_piston", []),
        (V1_21, "cauldron", []),
        (V1_21, "gears:chest", []),
        (V1_12, "154", ["minecraft:hopper"]),
        (ANVIL, "23", ["Trap"]),
        (ANVIL, "26", []),
    ],
)
def test_a_new_block_gets_an_empty_block_entity_of_its_own(tmp_path, version, new, kinds):
    old = "barrel" if version == V1_21 else "61:0"
    world = one_block(tmp_path, version, old, [{"id": "minecraft:old", **AT, **LOOT}])

    result = answer("replace", world, old, new)

    assert block_entities(world) == [{"id": kind, **AT} for kind in kinds]
    assert (result["block_entities"], result["new_block_entities"]) == (1, len(kinds))


def test_a_new_sign_before_1_20_has_its_four_lines(tmp_path):
    world = one_block(tmp_path, V1_16, "stone")

    minecraft("replace", world, "stone", "oak_sign")

    assert [block_entities(world)[0][f"Text{line}"] for line in "1234"] == ['{"text":""}'] * 4


def test_a_litematic_without_ids_keeps_contents_and_gains_block_entities(tmp_path):
    palette = [{"Name": f"minecraft:{name}"} for name in ("air", "red_shulker_box", "stone")]
    region = {
        "Position": dict.fromkeys("xyz", 0),
        "Size": {"x": 2, "y": 1, "z": 1},
        "BlockStatePalette": palette,
        "BlockStates": packed([1, 2], 2),
        "TileEntities": [{"x": 0, "y": 0, "z": 0, **LOOT}],
    }
    root = {"Version": 6, "MinecraftDataVersion": 2975, "Metadata": {"TimeCreated": Long(0)}}
    (path := tmp_path / "a.litematic").write_bytes(gzipped({**root, "Regions": {"a": region}}))

    minecraft("replace", path, "*", "blue_shulker_box")

    assert file_value(path)["Regions"]["a"]["TileEntities"] == [
        {"x": 0, "y": 0, "z": 0, **LOOT},
        {"id": "minecraft:shulker_box", "x": 1, "y": 0, "z": 0},
    ]


@pytest.fixture
def bare(tmp_path):
    names = ["minecraft:oak_log", "minecraft:oak_log[axis=x]", "minecraft:stone", "minecraft:oak_wall_sign"]
    blocks = {(x, 0, 0): name for x, name in enumerate([*names, "gears:shaft"])}
    return world_with(tmp_path, V26_3, {(0, 0): terrain(V26_3, 0, 0, blocks)})


@pytest.mark.parametrize(
    ("pattern", "xs"),
    [("oak_log[axis=y]", [0]), ("*[axis=y]", [0]), ("*[facing=north]", [3]), ("*[axis=x]", [1])],
)
def test_a_bare_name_of_26_3_fits_its_default_state(bare, pattern, xs):
    assert [x for x, _, _ in listed(bare, "--name", pattern)] == xs

    minecraft("replace", bare, pattern, "dirt")

    assert [x for x, _, _ in listed(bare, "--name", "dirt")] == xs


def test_a_default_state_is_not_put_into_a_palette_twice(bare):
    assert answer("replace", bare, "oak_log", "oak_log[axis=y]")["count"] == 1
    assert counts("blocks", bare, "--name", "oak_log")["minecraft:oak_log"] == 2
    assert set(listed(bare, "--name", "oak_log").values()) == {"minecraft:oak_log"}


@pytest.mark.parametrize("command", ["replace {} gears:*[axis=y] air", "blocks {} --name gears:*[axis=y]"])
def test_a_default_state_that_is_not_known_is_told_of(bare, command):
    result = minecraft(*(word.format(bare) for word in command.split()), exit_code=1)

    assert "knows no defaults for gears:shaft" in result.stderr


@pytest.mark.parametrize("version", [MCREGION, V1_12])
@pytest.mark.parametrize(
    ("arguments", "height"),
    [("18 0", 1), ("18 20", 1), ("18 9", 11), ("0 1 --at 1,40,2", 41), ("0 50 --at 1,40,2", 11)],
)
def test_the_old_height_map_follows_the_blocks(tmp_path, version, arguments, height):
    # Block 253 stands for a clear one of a mod.
    column = {(1, 0, 2): "1:0", (1, 10, 2): "18:0", (1, 20, 2): "253:0"}
    heights = [7] * 33 + [11] + [7] * 222
    stored = Array(BYTE_ARRAY, bytes(heights)) if version == MCREGION else Array.of(INT_ARRAY, heights)
    world = world_with(tmp_path, version, {(0, 0): terrain(version, 0, 0, column, HeightMap=stored)})

    minecraft("replace", world, *arguments.split())

    after = chunk_value(world / "region", 0, 0)["Level"]["HeightMap"]
    assert (after.tag, after.tolist()) == (stored.tag, [7] * 33 + [height] + [7] * 222)


def lamp_among_chunks(folder, lamp, name="minecraft:glowstone"):
    around = [(x, z) for x in (-1, 0, 1, 2) for z in (-1, 0, 1)]
    chunks = {at: terrain(V1_21, *at, {lamp: name} if at == (0, 0) else {}) for at in around}
    return world_with(folder, V1_21, chunks)


@pytest.mark.parametrize("selection", [[], ["--box", "0,0,15,15"], ["--jobs", "2"]])
def test_light_goes_from_the_chunks_in_reach_even_in_other_regions(tmp_path, selection):
    world = lamp_among_chunks(tmp_path, (0, 5, 3))
    before = stored_chunks(world / "region")

    result = answer("replace", world, "glowstone", "air", *selection)

    after = stored_chunks(world / "region")
    neighbours = {(-1, 0), (0, -1), (0, 1), (-1, -1), (-1, 1)}
    assert {at for at in before if before[at] != after[at]} == {(0, 0), *neighbours}
    assert (result["chunks"], result["relit_chunks"]) == (1, len(neighbours))
    value = chunk_value(world / "region", -1, -1)
    assert "Heightmaps" in value and "isLightOn" not in value and "BlockLight" not in value["sections"][1]


def test_one_solid_block_for_another_leaves_the_neighbours_alone(tmp_path):
    world = lamp_among_chunks(tmp_path, (0, 5, 3), "minecraft:diamond_ore")

    assert answer("replace", world, "diamond_ore", "stone")["relit_chunks"] == 0


def test_a_damaged_neighbour_is_left_as_it_is(tmp_path):
    world = lamp_among_chunks(tmp_path, (0, 5, 3))
    damage_chunk(world / "region", -1, 0)
    before = stored_chunks(world / "region")[-1, 0]

    minecraft("replace", world, "glowstone", "air", "--at", "0,5,3")

    assert stored_chunks(world / "region")[-1, 0] == before


@pytest.mark.parametrize(
    ("new", "held", "warns"),
    [("barrel", LOOT, True), ("barrel", {"Items": []}, False), ("copper_chest", LOOT, False)],
)
def test_items_that_go_with_their_block_get_a_warning(tmp_path, new, held, warns):
    world = one_block(tmp_path, V1_21, "chest", [{"id": "minecraft:chest", **AT, **held}])

    warnings = answer("replace", world, "chest", new, "--dry-run")["warnings"]

    assert any("the items in 1 block go too" in warning for warning in warnings) == warns
