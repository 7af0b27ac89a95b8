"""Which block entity a block has, in worlds and in schematics."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from sbtool.games.minecraft.formats.packed_indexes import FIRST_NAMED_VERSION
from sbtool.games.minecraft.schematics.model import Block, Compound, Point, Thing

_VANILLA = "minecraft:"
#: Versions just before 1.11, 1.12, 1.20 and 26.2.
_FIRST_WITH_NAMESPACES, _FIRST_WITH_BEDS, _FIRST_WITH_TWO_SIDED_SIGNS, _FIRST_WITHOUT_BEDS = (
    704,
    1125,
    3439,
    4800,
)
#: It holds the block that is being pushed, so an empty one is of no use.
_PISTON = "piston"


class _Kind(NamedTuple):
    #: Java's id from 1.11, without the namespace. Empty if only Bedrock has it.
    id: str
    #: Bedrock's id. Empty if only Java has it.
    bedrock_id: str
    #: A regular expression for the names of its blocks in both editions. By default, just `id`.
    names: str | None = None
    #: The ids of its blocks up to 1.12, and its own id up to 1.10.
    numbers: tuple[int, ...] = ()
    old_id: str = ""


_KINDS = (
    _Kind("banner", "Banner", r"\w+_banner", (176, 177), "Banner"),
    _Kind("barrel", "Barrel"),
    _Kind("beacon", "Beacon", None, (138,), "Beacon"),
    _Kind("bed", "Bed", r"(\w+_)?bed", (26,)),
    _Kind("beehive", "Beehive", "beehive|bee_nest"),
    _Kind("bell", "Bell"),
    _Kind("blast_furnace", "BlastFurnace", "(lit_)?blast_furnace"),
    _Kind("brewing_stand", "BrewingStand", None, (117,), "Cauldron"),
    _Kind("brushable_block", "BrushableBlock", "suspicious_(sand|gravel)"),
    _Kind("calibrated_sculk_sensor", "CalibratedSculkSensor"),
    _Kind("campfire", "Campfire", "(soul_)?campfire"),
    _Kind("chest", "Chest", r"chest|(\w+_)?copper_chest", (54, 146), "Chest"),
    _Kind("chiseled_bookshelf", "ChiseledBookshelf"),
    _Kind("command_block", "CommandBlock", "(chain_|repeating_)?command_block", (137, 210, 211), "Control"),
    _Kind("comparator", "Comparator", "((un)?powered_)?comparator", (149, 150), "Comparator"),
    _Kind("conduit", "Conduit"),
    _Kind("copper_golem_statue", "CopperGolemStatue", r"(\w+_)?copper_golem_statue"),
    _Kind("crafter", "Crafter"),
    _Kind("creaking_heart", "CreakingHeart"),
    _Kind("daylight_detector", "DaylightDetector", "daylight_detector(_inverted)?", (151, 178), "DLDetector"),
    _Kind("decorated_pot", "DecoratedPot"),
    _Kind("dispenser", "Dispenser", None, (23,), "Trap"),
    _Kind("dropper", "Dropper", None, (158,), "Dropper"),
    _Kind("enchanting_table", "EnchantTable", None, (116,), "EnchantTable"),
    _Kind("end_gateway", "EndGateway", None, (209,), "EndGateway"),
    _Kind("end_portal", "EndPortal", None, (119,), "Airportal"),
    _Kind("ender_chest", "EnderChest", None, (130,), "EnderChest"),
    _Kind("furnace", "Furnace", "(lit_)?furnace", (61, 62), "Furnace"),
    _Kind("hanging_sign", "HangingSign", r"\w+_hanging_sign"),
    _Kind("hopper", "Hopper", None, (154,), "Hopper"),
    _Kind("jigsaw", "JigsawBlock"),
    _Kind("jukebox", "Jukebox", None, (84,), "RecordPlayer"),
    _Kind("lectern", "Lectern"),
    _Kind("mob_spawner", "MobSpawner", "(mob_)?spawner", (52,), "MobSpawner"),
    _Kind(_PISTON, "", "moving_piston", (36,), "Piston"),
    _Kind("potent_sulfur", ""),
    _Kind("sculk_catalyst", "SculkCatalyst"),
    _Kind("sculk_sensor", "SculkSensor"),
    _Kind("sculk_shrieker", "SculkShrieker"),
    _Kind("shelf", "Shelf", r"\w+_shelf"),
    _Kind("shulker_box", "ShulkerBox", r"(\w+_)?shulker_box", tuple(range(219, 235))),
    _Kind("sign", "Sign", r"(\w+_)?sign", (63, 68), "Sign"),
    _Kind("skull", "Skull", r"skull|(?!piston_)\w+_(skull|head)", (144,), "Skull"),
    _Kind("smoker", "Smoker", "(lit_)?smoker"),
    _Kind("structure_block", "StructureBlock", None, (255,), "Structure"),
    _Kind("test_block", ""),
    _Kind("test_instance_block", ""),
    _Kind("trapped_chest", "Chest"),
    _Kind("trial_spawner", "TrialSpawner"),
    _Kind("vault", "Vault"),
    _Kind("", "Cauldron", "(lava_)?cauldron"),
    _Kind("", "GlowItemFrame", "glow_frame"),
    _Kind("", "ItemFrame", "frame"),
    _Kind("", "PistonArm", "(sticky_)?piston"),
)
# Java dropped these in 1.13.
_FORMER_KINDS = (
    _Kind("flower_pot", "FlowerPot", None, (140,), "FlowerPot"),
    _Kind("noteblock", "Music", None, (25,), "Music"),
)


class BlockEntityTable(NamedTuple):
    """The block entities of one edition and version. It knows none of a mod's."""

    data_version: int | None
    is_bedrock: bool = False

    def id_of(self, block: Block) -> str | None:
        """The id of a block's block entity, as this version spells it."""
        return _id_of(block.name, self)

    def survives(self, block_entity: Thing, old: Block, new: Block) -> bool:
        """Whether it stays when its block becomes another. Some litematics store no id to go by."""
        wanted = self.id_of(new)
        return block_entity.id in (wanted, new.name) or (wanted is not None and wanted == self.id_of(old))

    def needs_one(self, block: Block) -> bool:
        """Whether a new block is to get an empty block entity."""
        return (self.id_of(block) or _PISTON).lower().removeprefix(_VANILLA) != _PISTON

    def empty(self, block: Block, position: Point) -> Thing:
        """A block entity whose tags the game fills in."""
        kind, version = self.id_of(block) or "", self.data_version or 0
        tags: Compound = {}
        if (
            kind in ("Sign", "minecraft:sign")
            and version < _FIRST_WITH_TWO_SIDED_SIGNS
            and not self.is_bedrock
        ):
            # These versions parse each line without looking whether it is there.
            tags = {f"Text{line}": '{"text":""}' if version else "" for line in range(1, 5)}
        return Thing(kind, position, tags, {"id": kind, **dict(zip("xyz", position, strict=True)), **tags})


@functools.lru_cache(maxsize=4096)
def _id_of(name: str, table: BlockEntityTable) -> str | None:
    namespace, _, path = name.partition(":")
    version = table.data_version or 0
    if namespace.isdecimal():
        kind = next((one for one in (*_KINDS, *_FORMER_KINDS) if int(namespace) in one.numbers), None)
        if kind is None or (kind.id == "bed" and version < _FIRST_WITH_BEDS):
            return None
        return _VANILLA + kind.id if version >= _FIRST_WITH_NAMESPACES else kind.old_id or None
    kinds = (*_KINDS, *_FORMER_KINDS) if table.is_bedrock else _KINDS
    kind = next((one for one in kinds if re.fullmatch(one.names or one.id, path)), None)
    if kind is None or not name.startswith(_VANILLA):
        return None
    if table.is_bedrock:
        return kind.bedrock_id or None
    is_gone = kind.id == "bed" and version >= _FIRST_WITHOUT_BEDS
    return _VANILLA + kind.id if kind.id and not is_gone else None


def table_of_schematic(
    kind: str, data_version: int | None, block_entities: Iterable[Thing]
) -> BlockEntityTable:
    """MCEdit's files name no version, so the ids of their block entities have to tell."""
    if kind == "mcedit":
        is_new = any(":" in thing.id for thing in block_entities)
        return BlockEntityTable(FIRST_NAMED_VERSION - 1 if is_new else None)
    return BlockEntityTable(data_version or FIRST_NAMED_VERSION, is_bedrock=kind == "mcstructure")
