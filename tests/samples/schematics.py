"""A cottage in each kind of schematic that sbtool writes, and tiny files of every kind, spelled out."""

import numpy as np

from sbtool.core.tagged.snbt_ftb import parse_snbt_roots
from sbtool.core.values import Byte
from sbtool.games.minecraft.formats import dialects
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.schematics.converting import converted
from sbtool.games.minecraft.schematics.model import AIR, Build, Part, Thing
from sbtool.games.minecraft.schematics.palettes import parse_block
from tests.samples.minecraft import DATA_VERSION, gzipped, stack

# Each is 2 wide, 1 high and 3 long: stone at 0,0,0, a log at 1,0,1, a chest at 0,0,2, and a pig at 1.5,0,0.5.
_STATES = """[{Name: "minecraft:air"}, {Name: "minecraft:stone"},
    {Name: "minecraft:oak_log", Properties: {axis: "x"}}, {Name: "minecraft:chest"}]"""
_PALETTE = (
    '{"minecraft:chest": 7, "minecraft:air": 0, "minecraft:oak_log[axis=x]": 200, "minecraft:stone": 1}'
)
_VARINTS = "[B; 1b, 0b, 0b, -56b, 1b, 7b, 0b]"
_SIDES = "Width: 2s, Height: 1s, Length: 3s"
TINY = {
    "v1.schem": f"""{{Version: 1, {_SIDES}, Palette: {_PALETTE}, BlockData: {_VARINTS},
        TileEntities: [{{Id: "minecraft:chest", Pos: [I; 0, 0, 2], Lock: "key"}}],
        Entities: [{{Id: "minecraft:pig", Pos: [1.5d, 0d, 0.5d], Age: 3}}]}}""",
    "v2.schem": f"""{{Version: 2, DataVersion: 3465, {_SIDES}, Palette: {_PALETTE}, BlockData: {_VARINTS},
        Offset: [I; 100, 64, -20], Metadata: {{WEOffsetX: -1, WEOffsetY: 0, WEOffsetZ: -2}},
        BiomePalette: {{"minecraft:plains": 0, "minecraft:desert": 1}},
        BiomeData: [B; 0b, 0b, 0b, 1b, 0b, 0b],
        BlockEntities: [{{Id: "minecraft:chest", Pos: [I; 0, 0, 2], Lock: "key"}}],
        Entities: [{{Id: "minecraft:pig", Pos: [101.5d, 64d, -19.5d], Age: 3}}]}}""",
    "v3.schem": f"""{{Schematic: {{Version: 3, DataVersion: 3955, {_SIDES},
        Blocks: {{Palette: {_PALETTE}, Data: {_VARINTS},
            BlockEntities: [{{Id: "minecraft:chest", Pos: [I; 0, 0, 2], Data: {{Lock: "key"}}}}]}},
        Entities: [{{Id: "minecraft:pig", Pos: [1.5d, 0d, 0.5d], Data: {{Age: 3}}}}]}}}}""",
    "backwards.litematic": f"""{{Version: 6, MinecraftDataVersion: 3465, Metadata: {{TotalBlocks: 3}},
        Regions: {{a: {{Position: {{x: 5, y: 0, z: 9}}, Size: {{x: -2, y: 1, z: -3}},
            BlockStatePalette: {_STATES}, BlockStates: [L; {1 | 2 << 6 | 3 << 8}L],
            TileEntities: [{{id: "minecraft:chest", x: 0, y: 0, z: 2, Lock: "key"}}],
            PendingBlockTicks: [{{x: 0, y: 0, z: 0, Time: 1}}, {{x: 1, y: 0, z: 1, Time: 2}}],
            Entities: [{{id: "minecraft:pig", Pos: [0.5d, 0d, -1.5d], Age: 3}}]}}}}}}""",
    "two.litematic": f"""{{Version: 6, MinecraftDataVersion: 3465, Metadata: {{}}, Regions: {{
        south: {{Position: {{x: -3, y: 7, z: 2}}, Size: {{x: 2, y: -1, z: -2}},
            BlockStatePalette: {_STATES}, BlockStates: [L; {2 << 2 | 3 << 4}L],
            TileEntities: [{{id: "minecraft:chest", x: 0, y: 0, z: 1, Lock: "key"}}],
            Entities: [{{id: "minecraft:pig", Pos: [1.5d, 0d, -1.5d], Age: 3}}]}},
        north: {{Position: {{x: -3, y: 7, z: 0}}, Size: {{x: 1, y: 1, z: 1}},
            BlockStatePalette: {_STATES}, BlockStates: [L; 1L]}}}}}}""",
    "sparse.nbt": f"""{{DataVersion: 3465, size: [2, 1, 3], palette: {_STATES},
        blocks: [{{pos: [1, 0, 1], state: 2}}, {{pos: [0, 0, 0], state: 1}}, {{pos: [1, 0, 0], state: 0}},
            {{pos: [0, 0, 2], state: 3, nbt: {{id: "minecraft:chest", Lock: "key"}}}}],
        entities: [{{pos: [1.5d, 0d, 0.5d], blockPos: [1, 0, 0],
            nbt: {{id: "minecraft:pig", Pos: [9d, 9d, 9d], Age: 3}}}}]}}""",
    "old.schematic": f"""{{{_SIDES}, Materials: "Alpha", WEOriginX: 100, WEOriginY: 64, WEOriginZ: -20,
        Blocks: [B; 1b, 0b, 0b, 17b, 54b, 0b], Data: [B; 0b, 0b, 0b, 4b, 0b, 0b],
        TileEntities: [{{id: "minecraft:chest", x: 0, y: 0, z: 2, Lock: "key"}}],
        Entities: [{{id: "minecraft:pig", Pos: [101.5d, 64d, -19.5d], Age: 3}}]}}""",
    "pocket.mcstructure": """{format_version: 1, size: [2, 1, 3], structure_world_origin: [100, 64, -20],
        structure: {block_indices: [[0, -1, 2, -1, 1, -1], [-1, -1, 3, -1, -1, -1]],
            entities: [{identifier: "minecraft:pig", Pos: [101.5f, 64f, -19.5f], Age: 3}],
            palette: {default: {
                block_palette: [{name: "minecraft:stone", states: {}, version: 7},
                    {name: "minecraft:oak_log", states: {axis: "x"}, version: 7},
                    {name: "minecraft:chest", states: {}, version: 7},
                    {name: "minecraft:water", states: {liquid_depth: 0}, version: 7}],
                block_position_data: {"2": {block_entity_data:
                    {id: "minecraft:chest", x: 100, y: 64, z: -18, Lock: "key"}}}}}}}""",
}


def write_snbt(path, text):
    (root,) = parse_snbt_roots(text, path.name, [])
    is_bedrock = path.suffix == ".mcstructure"
    path.write_bytes(
        NbtFile([NbtRoot("", root)], dialects.BEDROCK).to_bytes() if is_bedrock else gzipped(root)
    )
    return path


def write_tiny(folder, name):
    return write_snbt(folder / name, TINY[name])


def cottage():
    palette, indexes = [AIR], np.zeros((10, 13, 15), np.uint16)

    def put(text, where):
        palette.append(parse_block(text))
        indexes[where] = len(palette) - 1

    at = np.s_
    put("grass_block", at[0])
    put("dirt_path", at[0, 9:, 5])
    put("water", at[0, 10:12, 9:13])
    put("cobblestone", at[1, 2:9, 2:11])
    put("white_terracotta", at[2:5, 2:9, 2:11])
    put("oak_log[axis=y]", at[1:5, 2:9:6, 2:11:8])
    for step in range(4):
        put("oak_planks", at[5 + step, 2 + step : 9 - step, 2:11])
    put("air", at[1:5, 3:8, 3:10])
    for step in range(5):
        put("dark_oak_stairs[facing=south,half=bottom]", at[4 + step, 1 + step, 1:12])
        put("dark_oak_stairs[facing=north,half=bottom]", at[4 + step, 9 - step, 1:12])
    put("dark_oak_planks", at[8, 5, 1:12])
    put("bricks", at[5:10, 4, 8])
    put("glass_pane[east=true,north=false,south=false,west=true]", at[2, 8, 7:9])
    put("glass_pane[east=false,north=true,south=true,west=false]", at[2:4, 4:7, 10])
    put("spruce_door[facing=north,half=lower]", at[1, 8, 5])
    put("spruce_door[facing=north,half=upper]", at[2, 8, 5])
    put("oak_fence[east=false,north=true,south=true,west=false]", at[1, 1:9, 14])
    put("lantern", at[2, 1:9:7, 14])
    put("oak_leaves[persistent=true]", at[1, 9, 2:4])
    put("poppy", at[1, 9, 7:10:2])
    put("chest[facing=south]", at[1, 3, 3])
    chest = Thing("minecraft:chest", (3, 1, 3), {"Items": [stack(0, "bread", 3)]})
    cat = Thing("minecraft:cat", (6.5, 1.0, 5.5), {"Sitting": Byte(1)})
    return Build([Part(palette, indexes, [chest], [cat])], DATA_VERSION, "Cottage")


def populate(folder):
    for name, target in {"cottage.litematic": "litematic", "cottage.schem": "sponge3"}.items():
        (folder / name).write_bytes(converted(cottage(), target, name, []).to_bytes())
