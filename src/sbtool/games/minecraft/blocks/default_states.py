"""The default states of the game's blocks. From 26.3 a palette stores such a state as a bare name."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from sbtool.games.minecraft.formats.packed_indexes import FIRST_ID_VERSION
from sbtool.games.minecraft.schematics.model import Block

# As of 26.1. A whole name wins over an ending, and a longer ending over a shorter one.
_STATES = {
    "*_amethyst_bud amethyst_cluster": "facing=up,waterlogged=false",
    "bamboo": "age=0,leaves=none,stage=0",
    "bamboo_sapling": "",
    "*_banner": "rotation=8",
    "barrel": "facing=north,open=false",
    "*_bed": "facing=north,occupied=false,part=foot",
    "bee_nest beehive": "facing=north,honey_level=0",
    "bell": "attachment=floor,facing=north,powered=false",
    "big_dripleaf": "facing=north,tilt=none,waterlogged=false",
    "brewing_stand": "has_bottle_0=false,has_bottle_1=false,has_bottle_2=false",
    "brown_mushroom_block red_mushroom_block mushroom_stem": (
        "down=true,east=true,north=true,south=true,up=true,west=true"
    ),
    "bubble_column": "drag=true",
    "*_button lever": "face=wall,facing=north,powered=false",
    "cake": "bites=0",
    "calibrated_sculk_sensor": "facing=north,power=0,sculk_sensor_phase=inactive,waterlogged=false",
    "campfire soul_campfire": "facing=north,lit=true,signal_fire=false,waterlogged=false",
    "*_candle candle": "candles=1,lit=false,waterlogged=false",
    "*_candle_cake candle_cake redstone_ore deepslate_redstone_ore redstone_lamp": "lit=false",
    "cave_vines": "age=0,berries=false",
    "cave_vines_plant": "berries=false",
    "*_chain": "axis=y,waterlogged=false",
    "chiseled_bookshelf": (
        "facing=north,slot_0_occupied=false,slot_1_occupied=false,slot_2_occupied=false,"
        "slot_3_occupied=false,slot_4_occupied=false,slot_5_occupied=false"
    ),
    "chorus_plant": "down=false,east=false,north=false,south=false,up=false,west=false",
    "cocoa": "age=0,facing=north",
    "command_block repeating_command_block chain_command_block": "conditional=false,facing=north",
    "comparator": "facing=north,mode=compare,powered=false",
    "*_copper_bulb copper_bulb": "lit=false,powered=false",
    "*_copper_chest chest trapped_chest copper_chest": "facing=north,type=single,waterlogged=false",
    "*_copper_golem_statue copper_golem_statue": "copper_golem_pose=standing,facing=north,waterlogged=false",
    "*_copper_grate copper_grate mangrove_roots barrier hanging_roots heavy_core": "waterlogged=false",
    "*_copper_lantern lantern soul_lantern copper_lantern": "hanging=false,waterlogged=false",
    "*_coral_fan *_coral conduit": "waterlogged=true",
    "*_coral_wall_fan": "facing=north,waterlogged=true",
    "crafter": "crafting=false,orientation=north_up,triggered=false",
    "creaking_heart": "axis=y,creaking_heart_state=uprooted,natural=false",
    "daylight_detector": "inverted=false,power=0",
    "decorated_pot": "cracked=false,facing=north,waterlogged=false",
    "dispenser dropper": "facing=north,triggered=false",
    "*_door": "facing=north,half=lower,hinge=left,open=false,powered=false",
    "dried_ghast": "facing=north,hydration=0,waterlogged=false",
    "end_portal_frame": "eye=false,facing=north",
    "farmland": "moisture=0",
    "*_fence_gate": "facing=north,in_wall=false,open=false,powered=false",
    "fire": "age=0,east=false,north=false,south=false,up=false,west=false",
    "furnace smoker blast_furnace": "facing=north,lit=false",
    "glow_lichen resin_clump sculk_vein": (
        "down=false,east=false,north=false,south=false,up=false,waterlogged=false,west=false"
    ),
    "grass_block podzol mycelium": "snowy=false",
    "grindstone": "face=wall,facing=north",
    "*_hanging_sign": "attached=false,rotation=8,waterlogged=false",
    "hopper": "enabled=true,facing=down",
    "jigsaw": "orientation=north_up",
    "jukebox": "has_record=false",
    "leaf_litter": "facing=north,segment_amount=1",
    "*_leaves": "distance=7,persistent=false,waterlogged=false",
    "lectern": "facing=north,has_book=false,powered=false",
    "light": "level=15,waterlogged=false",
    "light_weighted_pressure_plate heavy_weighted_pressure_plate target": "power=0",
    "*_lightning_rod lightning_rod": "facing=up,powered=false,waterlogged=false",
    (
        "*_log *_wood *_hyphae *_froglight muddy_mangrove_roots bamboo_block "
        "stripped_bamboo_block basalt polished_basalt quartz_pillar hay_block purpur_pillar "
        "bone_block warped_stem stripped_warped_stem crimson_stem stripped_crimson_stem deepslate "
        "infested_deepslate"
    ): "axis=y",
    "mangrove_propagule": "age=0,hanging=false,stage=0,waterlogged=false",
    "moving_piston": "facing=north,type=normal",
    "nether_portal": "axis=x",
    "note_block": "instrument=harp,note=0,powered=false",
    "observer": "facing=south,powered=false",
    "pale_hanging_moss": "tip=true",
    "pale_moss_carpet": "bottom=true,east=none,north=none,south=none,west=none",
    "*_pane *_fence *_bars": "east=false,north=false,south=false,waterlogged=false,west=false",
    "pink_petals wildflowers": "facing=north,flower_amount=1",
    "piston_head": "facing=north,short=false,type=normal",
    "pitcher_crop": "age=0,half=lower",
    "pointed_dripstone": "thickness=tip,vertical_direction=up,waterlogged=false",
    "*_pressure_plate": "powered=false",
    "*_rail": "powered=false,shape=north_south,waterlogged=false",
    "rail": "shape=north_south,waterlogged=false",
    "redstone_torch": "lit=true",
    "redstone_wall_torch": "facing=north,lit=true",
    "redstone_wire": "east=none,north=none,power=0,south=none,west=none",
    "repeater": "delay=1,facing=north,locked=false,powered=false",
    "respawn_anchor": "charges=0",
    "*_sapling": "stage=0",
    "scaffolding": "bottom=false,distance=7,waterlogged=false",
    "sculk_catalyst": "bloom=false",
    "sculk_sensor": "power=0,sculk_sensor_phase=inactive,waterlogged=false",
    "sculk_shrieker": "can_summon=false,shrieking=false,waterlogged=false",
    "sea_pickle": "pickles=1,waterlogged=true",
    "*_shelf": "facing=north,powered=false,side_chain=unconnected,waterlogged=false",
    "*_shulker_box shulker_box end_rod": "facing=up",
    "*_sign": "rotation=8,waterlogged=false",
    (
        "skeleton_skull wither_skeleton_skull zombie_head player_head creeper_head dragon_head piglin_head"
    ): "powered=false,rotation=0",
    "*_slab": "type=bottom,waterlogged=false",
    "small_dripleaf": "facing=north,half=lower,waterlogged=false",
    "sniffer_egg": "hatch=0",
    "snow": "layers=1",
    "*_stairs": "facing=north,half=bottom,shape=straight,waterlogged=false",
    "sticky_piston piston": "extended=false,facing=north",
    "structure_block": "mode=load",
    "suspicious_sand suspicious_gravel": "dusted=0",
    "tall_seagrass sunflower lilac rose_bush peony tall_grass large_fern pitcher_plant": "half=lower",
    "test_block": "mode=start",
    "tnt": "unstable=false",
    "*_trapdoor": "facing=north,half=bottom,open=false,powered=false,waterlogged=false",
    "trial_spawner": "ominous=false,trial_spawner_state=inactive",
    "tripwire": ("attached=false,disarmed=false,east=false,north=false,powered=false,south=false,west=false"),
    "tripwire_hook": "attached=false,facing=north,powered=false",
    "turtle_egg": "eggs=1,hatch=0",
    "vault": "facing=north,ominous=false,vault_state=inactive",
    "vine": "east=false,north=false,south=false,up=false,west=false",
    "*_wall": "east=none,north=none,south=none,up=true,waterlogged=false,west=none",
    (
        "*_wall_banner *_glazed_terracotta wall_torch soul_wall_torch copper_wall_torch "
        "carved_pumpkin jack_o_lantern attached_pumpkin_stem attached_melon_stem anvil "
        "chipped_anvil damaged_anvil loom stonecutter"
    ): "facing=north",
    "*_wall_head skeleton_wall_skull wither_skeleton_wall_skull": "facing=north,powered=false",
    "*_wall_sign *_wall_hanging_sign ladder ender_chest big_dripleaf_stem": "facing=north,waterlogged=false",
    "water lava composter": "level=0",
    "water_cauldron powder_snow_cauldron": "level=1",
    (
        "wheat cactus sugar_cane pumpkin_stem melon_stem nether_wart carrots potatoes "
        "chorus_flower torchflower_crop beetroots frosted_ice kelp sweet_berry_bush weeping_vines "
        "twisting_vines"
    ): "age=0",
}
_BY_NAME = {name: state for names, state in _STATES.items() for name in names.split()}


def omits_defaults(data_version: int | None) -> bool:
    return (data_version or 0) >= FIRST_ID_VERSION


def with_defaults(palette: Sequence[Block], data_version: int | None) -> Sequence[Block]:
    """The same blocks, with the properties that this version leaves out, as far as they are known."""
    return list(map(_filled, palette)) if omits_defaults(data_version) else palette


@functools.lru_cache(maxsize=4096)
def _filled(block: Block) -> Block:
    namespace, _, name = block.name.partition(":")
    # What stands in a flower pot has no state.
    if namespace != "minecraft" or name.startswith("potted_"):
        return block
    endings = (f"*{name[at:]}" for at, letter in enumerate(name) if letter == "_")
    state = next((_BY_NAME[key] for key in (name, *endings) if key in _BY_NAME), "")
    defaults = dict(pair.split("=") for pair in state.split(",") if pair)
    return Block.of(block.name, defaults | dict(block.properties))
