"""Our colours for the words that block names are made of. None is taken from the game's textures."""


def _table(text: str) -> dict[str, int]:
    """Parse a table in which each colour comes after the words that have it."""
    table = {}
    for entry in text.split(";"):
        *words, color = entry.split()
        table.update(dict.fromkeys(words, int(color, 16)))
    return table


#: In the order of their numbers before 1.13.
DYES = _table("""
    white e9ecec; orange ee7a1c; magenta bd48b4; light_blue 46aedb; yellow f5c62e; lime 74b820; pink ec92ae;
    gray 43484c; light_gray 8e8e88; cyan 1a8a92; purple 7a2eac; blue 383ca0; brown 73492a; green 566e1e;
    red a52a24; black 1c1c21
""")
#: Sawn wood.
WOODS = _table("""
    dark_oak big_oak 4a3018; pale_oak e2d6d2; oak b08d57; spruce 755632; birch cdbd82; jungle a87854;
    acacia b05e34; mangrove 7a3832; cherry e2b2ac; bamboo c6b052; crimson 6c344a; warped 2e6c66
""")
BARKS = _table("""
    dark_oak 3c2e1a; pale_oak 5a504c; oak 6e5634; spruce 42301a; birch d8d6ce; jungle 58461c; acacia 68625a;
    mangrove 56442a; cherry 3a242e; crimson 62222c; warped 3a4052
""")
#: The leaves whose colour is the same in every biome.
LEAVES = _table("""
    spruce pine fir 36603e; birch 6c9446; cherry f0b4cc; pale_oak 8c9686; flowering_azalea 7c8448;
    azalea 5c7c2e; maple b4482c; autumn c8782c
""")
#: What takes a wood's colour.
WOODEN = """
    planks plank stairs slab fence gate door trapdoor sign button plate
    log wood stem hyphae mosaic shelf block
""".split()  # noqa: SIM905

#: Of the words that fit a name, the one with the most parts wins, and then the one that comes first here.
MATERIALS = _table("""
    water bubble_column 3f76d8; lava f0701a; fire campfire f29a2a; soul_fire soul_torch soul_lantern 62d8e0;
    magma 96401c; glowstone shroomlight f6cc78; sea_lantern sealantern bcdcd4; froglight eee8c8;
    beacon 84e0d8; redstone_lamp 96623a; torch lantern candle lamp ffd066; end_rod f4ecdc;
    redstone_torch redstone_wall_torch f0402a; redstone_wire b81a10; redstone_block b4200e;
    nether_portal portal 7028c8; end_portal end_gateway 10141e; end_portal_frame 5e7c66; packed_ice 92b4ee;
    blue_ice 74a6f8; ice a4c4f6; snow e2e9f2; glass c0dce6; tinted_glass 3a3242; coal_ore 626262;
    iron_ore 94867c; copper_ore 7e8676; gold_ore a0966c; diamond_ore 7c9c9c; emerald_ore 6c9878;
    lapis_ore 64748e; redstone_ore 946c6c; quartz_ore nether_quartz_ore 84504a; nether_gold_ore 86442e;
    ancient_debris 624438; netherite 443e40; coal 1c1c1c; iron heavy_weighted d8d8d8; raw_iron a8886c;
    iron_bars 8c8e8c; gold light_weighted f4d044; diamond 68e8e0; emerald 30c85c; lapis 24489c;
    amethyst 8a66c4; oxidized 54a488; weathered 6e9a70; exposed a27e68; copper lightning_rod c06c50;
    obsidian 1c142c; crying_obsidian respawn_anchor 34146c; bedrock 484848; blackstone 302a32; basalt 525258;
    deepslate 4e4e54; tuff 6c6e66; calcite e0e2de; dripstone 886c5c; granite 9a6c58; diorite c0c0c2;
    andesite 888a8a; marble e0dcd6; limestone c4bc9c; prismarine 62a498; dark_prismarine 365e4e;
    purpur a87ca8; chorus 7c5888; end_stone end_bricks dcdea2; quartz ece6de; netherrack 703c38;
    nether_brick nether_bricks 341a20; red_nether_brick red_nether_bricks 520e10; nether_wart 801c1c;
    warped_wart 188482; crimson_nylium 9c3836; warped_nylium 2c7868; weeping crimson 9c2220;
    twisting warped nether_sprouts 18988a; soul 54402f; red_sand red_sandstone be6826; sandstone d8cb9a;
    sand dfd3a2; gravel 868080; terracotta hardened_clay 985e44; clay a0a6b4; mud 3e3a3e;
    packed_mud mud_brick mud_bricks 8e6c50; path 9a7e48; farmland 6a4424; podzol 60441e; mycelium 746670;
    coarse_dirt 7a583c; dirt 86623f; sculk 102832; pale_moss 747c70; mossy 6e7c5e; moss 5c7430;
    stone_brick stone_bricks stonebrick 7c7c7c; smooth_stone a0a0a0; cobblestone cobble 767676;
    brick bricks 985c4c; resin d8661c; red_mushroom c42e2c; brown_mushroom mushroom 987254;
    mushroom_stem ccc6ba; pumpkin c8781c; jack_o_lantern e8a030; melon 74962a; hay bca028; wheat b4a83c;
    cactus 54822c; sugar_cane reeds 8cb85c; bamboo 6c9428; kelp seagrass pickle 3c7c30; dried_kelp 343e28;
    lily_pad waterlily 2c7830; dead_bush deadbush 8a642c; dead 847c78; tube_coral 3458d0; brain_coral d05ca0;
    bubble_coral a41ca4; fire_coral a8242e; horn_coral coral d8c844; poppy rose red_tulip red_flower d02c28;
    dandelion sunflower yellow_flower wildflowers f4dc3c; cornflower orchid 5488e4; allium lilac c08ce0;
    peony petals pink_tulip blossom eeb0d4; orange_tulip torchflower ec8c2c;
    daisy bluet white_tulip lily e4ecdc; flower d878a0; leaf_litter 8c6438;
    carrots potatoes beetroots crop crops stem 54902e;
    sapling bush azalea dripleaf plant propagule lichen cocoa 54902e;
    dry_grass bca868; roots 6c5434; sponge c8c04c; slime 74c05c; honey honeycomb eca830; bee beehive c4a058;
    bone e0dcc4; cobweb web tripwire e4e8ea; tnt c8402e; target e0b0a0; cake f0dcd0; bed a52a24;
    shulker 8c648c; wool carpet banner concrete e9ecec; rail 84786a; anvil cauldron hopper chain 48484c;
    spawner vault 28384a; ender_chest enchanting 2c3c40; bell f0c840; piston 8c8068; pot 84482f;
    skull head c4c0b0; egg e4e0c4; repeater comparator a89c9a; daylight b09c7c; brewing 7c6c50;
    conduit a08c70; structure jigsaw 5c4c5e; observer 626262;
    furnace dispenser dropper smoker crafter lever 707070; chest a8762e; note noteblock jukebox 60402c;
    log wood 6e5634;
    planks plank wooden barrel bookshelf table lectern loom composter a07e4a;
    ladder scaffolding fence door trapdoor sign a07e4a;
    stone rock ore stonecutter grindstone lodestone 808080
""")
