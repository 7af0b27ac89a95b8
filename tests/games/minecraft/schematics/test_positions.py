"""What `minecraft convert` does to the positions of entities, and to those inside them."""

import pytest

from sbtool.core.tagged.snbt_read import parse_snbt
from tests.games.minecraft.pictures import worlds
from tests.games.minecraft.schematics.helpers import read
from tests.games.minecraft.schematics.test_convert import convert, every_target
from tests.samples.schematics import write_snbt

#: Each has the position 1,2,3 of a build, whose corner is at 100,64,200 in the world.
INNER = [
    "leash: [I; %d, %d, %d]",
    "Leash: {X: %d, Y: %d, Z: %d}",
    "home_pos: [I; %d, %d, %d]",
    "HomePosX: %d, HomePosY: %d, HomePosZ: %d",
    "SleepingX: %d, SleepingY: %d, SleepingZ: %d",
    'Passengers: [{id: "minecraft:bee", Pos: [%d.5d, %d.0d, %d.5d]}]',
    'Brain: {memories: {"minecraft:home": {value: {dimension: "a:b", pos: [I; %d, %d, %d]}}}}',
    'Brain: {memories: {"minecraft:sniffer_explored_positions": {value: [[I; %d, %d, %d]]}}}',
    "Items: [{tag: {LodestonePos: {X: %d, Y: %d, Z: %d}}}]",
]
HERE, IN_WORLD = (1, 2, 3), (101, 66, 203)


def tags(text):
    return parse_snbt(f"{{{text}}}", "tags")


def schem(folder, entities=(), block_entity=""):
    """As WorldEdit writes it. An entity is its id, position and tags."""
    listed = ", ".join(
        f'{{Id: "minecraft:{kind}", Pos: [{x}d, {y}d, {z}d], Data: {{{data}}}}}'
        for kind, (x, y, z), data in entities
    )
    text = f"""{{Schematic: {{Version: 3, DataVersion: 3953, Width: 4s, Height: 4s, Length: 4s,
        Metadata: {{WorldEdit: {{Origin: [I; 100, 64, 200]}}}}, Entities: [{listed}],
        Blocks: {{Palette: {{"minecraft:beehive": 0}}, Data: [B; {", ".join(["0b"] * 64)}],
        BlockEntities: [{{Id: "minecraft:beehive", Pos: [I; 0, 0, 0], Data: {{{block_entity}}}}}]}}}}}}"""
    return write_snbt(folder / "in.schem", text)


def entities_of(path):
    return read(path).parts[0].entities


@every_target
def test_positions_inside_entities_count_from_the_corner_and_stay_so(tmp_path, target):
    path = schem(tmp_path, [("pig", (1.5, 1, 1.5), text % IN_WORLD) for text in INNER])

    once = convert(path, tmp_path, target)[0]
    (tmp_path / "again").mkdir()
    twice = convert(once, tmp_path / "again", "sponge3")[0]

    for output in (once, twice):
        assert [entity.tags for entity in entities_of(output)] == [tags(text % HERE) for text in INNER]


@every_target
def test_a_hive_keeps_its_flower_and_its_bees_theirs(tmp_path, target):
    text = "flower_pos: [I; {0}], bees: [{{entity_data: {{flower_pos: [I; {0}]}}}}]"

    after = read(convert(schem(tmp_path, block_entity=text.format("101, 66, 203")), tmp_path, target)[0])

    assert after.parts[0].block_entities[0].tags == tags(text.format("1, 2, 3"))
    assert after.build.world_corner == (0, 0, 0)


def test_a_target_outside_the_build_and_a_mods_tags_are_left_alone(tmp_path):
    text = "exit_portal: [I; 900, 66, 203], pos: [I; 101, 66, 203]"

    output, _ = convert(schem(tmp_path, block_entity=text), tmp_path, "sponge3")

    assert read(output).parts[0].block_entities[0].tags == tags(text)


def test_a_box_moves_them_further(tmp_path):
    path = schem(tmp_path, [("pig", (1.5, 1, 1.5), INNER[0] % IN_WORLD)])

    output, _ = convert(path, tmp_path, "litematic", "--box", "1,1,1,3,3,3")

    assert entities_of(output)[0].tags == tags(INNER[0] % (0, 1, 2))


def test_they_are_moved_in_a_box_of_a_world(tmp_path):
    hive = tags('id: "minecraft:beehive", x: 17, y: 63, z: 1, flower_pos: [I; 18, 64, 3]')
    world = worlds.write_world(tmp_path / "world", worlds.chunk(1, 0, block_entities=[hive]))

    output, _ = convert(world, tmp_path, "sponge3", "--box", "16,62,0,19,65,3")

    (stored,) = read(output).file.value["Schematic"]["Blocks"]["BlockEntities"]
    assert stored["Data"] == tags('id: "minecraft:beehive", flower_pos: [I; 2, 2, 3]')


def test_a_structure_tells_its_corner_by_its_entities(tmp_path):
    pig = f'id: "minecraft:pig", Pos: [101.5d, 65d, 201.5d], {INNER[0] % IN_WORLD}'
    text = f"""{{DataVersion: 3953, size: [4, 4, 4], palette: [{{Name: "minecraft:stone"}}],
        blocks: [{{pos: [0, 0, 0], state: 0}}], entities: [{{pos: [1.5d, 1d, 1.5d], nbt: {{{pig}}}}}]}}"""

    output, _ = convert(write_snbt(tmp_path / "in.nbt", text), tmp_path, "sponge2")

    assert entities_of(output)[0].tags == tags(INNER[0] % HERE)


def test_each_region_of_a_litematic_has_anchors_that_fit_its_entities(tmp_path):
    frame = 'id: "minecraft:item_frame", Pos: [0.5d, 0.5d, 0.97d], TileX: 940, TileY: 70, TileZ: 4'
    region = """Position: {x: %d, y: 0, z: 0}, Size: {x: 2, y: 1, z: 1}, BlockStates: [L; 0L],
        BlockStatePalette: [{Name: "minecraft:stone"}], Entities: [%s]"""
    pig = 'id: "minecraft:pig", Pos: [0.5d, 0d, 0.5d], leash: [I; 941, 70, 4]'
    regions = f"a: {{{region % (0, '')}}}, b: {{{region % (40, f'{{{frame}}}, {{{pig}}}')}}}"
    text = f"{{MinecraftDataVersion: 3953, Metadata: {{}}, Regions: {{{regions}}}}}"

    output, _ = convert(write_snbt(tmp_path / "in.litematic", text), tmp_path, "litematic")

    frame, pig = read(output).file.value["Regions"]["b"]["Entities"]
    assert (frame["TileX"], frame["Pos"][0], pig["leash"].tolist()) == (0, 0.5, [1, 0, 0])


@every_target
def test_worldedits_paintings_stay_in_their_blocks(tmp_path, target):
    paintings = [("painting", HERE, f"facing: {n}b, block_pos: [I; 101, 66, 203]") for n in range(4)]

    after = entities_of(convert(schem(tmp_path, paintings), tmp_path, target)[0])

    assert [(tuple(each.tags["block_pos"].tolist()), each.cell) for each in after] == [(HERE, HERE)] * 4


@every_target
def test_entities_outside_are_moved_in_or_left_out(tmp_path, target):
    entities = [
        ("minecart", (-0.3, 0, 4.2), ""),
        ("cow", (1, 4, 1), ""),
        ("bat", (1, 30, 1), ""),
        ("item_frame", (-0.03, 1.5, 1.5), "TileX: 99, TileY: 65, TileZ: 201"),
    ]

    output, said = convert(schem(tmp_path, entities), tmp_path, target)

    assert [each.position for each in entities_of(output)] == [
        (0, 0, pytest.approx(3.97, abs=0.01)),
        (1, 4, 1),
    ]
    assert "moved in: 1 entity" in said
    assert "left out: 2 entities" in said


@pytest.mark.parametrize("text", [INNER[0], INNER[2], INNER[3], INNER[6]])
def test_a_leash_or_home_that_cannot_move_gets_a_warning(tmp_path, text):
    pigs = [("pig", (1.5, 1, 1.5), text % place) for place in (IN_WORLD, (900, 66, 203))]
    dolphin = ("dolphin", (1.5, 1, 1.5), "TreasurePosX: 0, TreasurePosY: 0, TreasurePosZ: 0")

    _, said = convert(schem(tmp_path, [*pigs, dolphin]), tmp_path, "sponge3")

    assert "left in world coordinates: the leash, home or other target of 1 entity," in said
