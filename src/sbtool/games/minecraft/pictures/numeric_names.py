"""Names for the numbered blocks of releases before 1.13. They are near enough to draw by, and no more."""

from __future__ import annotations

from collections.abc import Mapping

from sbtool.games.minecraft.pictures.color_words import DYES

# By id, ten to a line. A star stands for the dye that the data value gives.
_NAMES = """
    air stone grass_block dirt cobblestone oak_planks sapling bedrock water water
    lava lava sand gravel gold_ore iron_ore coal_ore oak_log oak_leaves sponge
    glass lapis_ore lapis_block dispenser sandstone
        note_block red_bed powered_rail detector_rail sticky_piston
    cobweb short_grass dead_bush piston piston_head *_wool moving_piston dandelion poppy brown_mushroom
    red_mushroom gold_block iron_block smooth_stone smooth_stone_slab
        bricks tnt bookshelf mossy_cobblestone obsidian
    torch fire spawner oak_stairs chest redstone_wire diamond_ore diamond_block crafting_table wheat
    farmland furnace furnace oak_sign oak_door ladder rail cobblestone_stairs oak_wall_sign lever
    stone_pressure_plate iron_door oak_pressure_plate redstone_ore redstone_ore
        redstone_torch redstone_torch stone_button snow ice
    snow_block cactus clay sugar_cane jukebox oak_fence pumpkin netherrack soul_sand glowstone
    nether_portal jack_o_lantern cake repeater repeater
        *_stained_glass oak_trapdoor infested_stone stone_bricks brown_mushroom_block
    red_mushroom_block iron_bars glass_pane melon pumpkin_stem
        melon_stem vine oak_fence_gate brick_stairs stone_brick_stairs
    mycelium lily_pad nether_bricks nether_brick_fence nether_brick_stairs
        nether_wart enchanting_table brewing_stand cauldron end_portal
    end_portal_frame end_stone dragon_egg redstone_lamp redstone_lamp
        oak_planks oak_slab cocoa sandstone_stairs emerald_ore
    ender_chest tripwire_hook tripwire emerald_block spruce_stairs
        birch_stairs jungle_stairs command_block beacon cobblestone_wall
    flower_pot carrots potatoes oak_button skull
        anvil trapped_chest gold_pressure_plate iron_pressure_plate comparator
    comparator daylight_detector redstone_block nether_quartz_ore hopper
        quartz_block quartz_stairs activator_rail dropper *_terracotta
    *_stained_glass_pane acacia_leaves acacia_log acacia_stairs dark_oak_stairs
        slime_block barrier iron_trapdoor prismarine sea_lantern
    hay_block *_carpet terracotta coal_block packed_ice
        tall_grass banner wall_banner daylight_detector red_sandstone
    red_sandstone_stairs red_sandstone red_sandstone_slab spruce_fence_gate birch_fence_gate
        jungle_fence_gate dark_oak_fence_gate acacia_fence_gate spruce_fence birch_fence
    jungle_fence dark_oak_fence acacia_fence spruce_door birch_door
        jungle_door acacia_door dark_oak_door end_rod chorus_plant
    chorus_flower purpur_block purpur_pillar purpur_stairs purpur_block
        purpur_slab end_stone_bricks beetroots dirt_path end_gateway
    command_block command_block frosted_ice magma_block nether_wart_block
        red_nether_bricks bone_block structure_void observer
""".split()  # noqa: SIM905
_NAMES += [f"{dye}_{kind}" for kind in ("shulker_box", "glazed_terracotta") for dye in DYES]
_NAMES += ["*_concrete", "*_concrete_powder"]

_TREES = ("oak", "spruce", "birch", "jungle", "acacia", "dark_oak", "oak", "oak")
_SLABS = ("smooth_stone", "sandstone", "oak", "cobblestone", "brick", "stone_brick", "nether_brick", "quartz")
#: The ids whose data value picks a material. The bits above those needed say other things.
_VARIANTS = {
    1: ["stone", "granite", "granite", "diorite", "diorite", "andesite", "andesite", "stone"],
    3: ["dirt", "coarse_dirt", "podzol", "dirt"],
    5: [f"{tree}_planks" for tree in _TREES],
    12: ["sand", "red_sand"],
    17: [f"{tree}_log" for tree in _TREES[:4]],
    18: [f"{tree}_leaves" for tree in _TREES[:4]],
    43: [f"{material}_block" for material in _SLABS],
    44: [f"{material}_slab" for material in _SLABS],
    125: [f"{tree}_planks" for tree in _TREES],
    126: [f"{tree}_slab" for tree in _TREES],
    161: ["acacia_leaves", "dark_oak_leaves"],
    162: ["acacia_log", "dark_oak_log"],
    168: ["prismarine", "prismarine_bricks", "dark_prismarine", "prismarine"],
}


def name_to_draw(name: str, modded: Mapping[int, str]) -> str:
    """The name for `ID:DATA`; any other is given back. `modded` has the names that a Forge world lists."""
    number, _, data = name.partition(":")
    if not (number.isdecimal() and data.isdecimal() and len(name) < 12):
        return name
    block_id = int(number)
    if not modded.get(block_id, "minecraft:").startswith("minecraft:"):
        return modded[block_id]
    if variants := _VARIANTS.get(block_id):
        return variants[int(data) % len(variants)]
    if block_id < len(_NAMES):
        return _NAMES[block_id].replace("*", list(DYES)[int(data) % len(DYES)])
    return f"block_{block_id}"
