"""The fields of a tile in every version, and the ids that the game reserves."""

#: A field's name and its numpy type. Flags are bytes, since real files hold junk such as 240 in them.
Layout = tuple[tuple[str, str], ...]

_LAYER = (("material", ">u2"), ("hue_shift", "u1"), ("color", "u1"), ("mod", ">u2"), ("mod_hue_shift", "u1"))
_LAYERS = tuple((f"{layer}_{name}", kind) for layer in ("foreground", "background") for name, kind in _LAYER)
_PLACE = (("collision", "u1"), ("dungeon_id", ">u2"), ("block_biome", "u1"), ("environment_biome", "u1"))
_LIQUID = (("liquid", "u1"), ("liquid_level", ">f4"), ("liquid_pressure", ">f4"), ("liquid_source", "u1"))

TILE_23: Layout = (*_LAYERS, ("liquid", "u1"), ("liquid_amount", ">u2"), *_PLACE, ("obsolete", "u1"))
TILE_30: Layout = (*_LAYERS, *_LIQUID, *_PLACE, ("obsolete", "u1"))
TILE_31: Layout = (*_LAYERS, *_LIQUID, *_PLACE, ("biome_transition", "u1"), ("obsolete", "u1"))
#: Where `rooted` is not 0, eight more bytes follow: the position of the entity that is rooted in the tile.
TILE_ROOTED: Layout = (*_LAYERS, *_LIQUID, *_PLACE, ("biome_transition", "u1"), ("rooted", "u1"))
ROOT_FIELDS = ("root_x", "root_y")

CURRENT_VERSION = 418
#: Not for the WRLDB databases of 2013, whose versions 418 to 428 are all TILE_23.
LAYOUTS = {413: TILE_23, 415: TILE_30, 416: TILE_30, 417: TILE_31, CURRENT_VERSION: TILE_ROOTED}


def field_names(layout: Layout) -> tuple[str, ...]:
    return (*(name for name, _ in layout), *(ROOT_FIELDS if layout is TILE_ROOTED else ()))


ALL_FIELDS = (*field_names(TILE_ROOTED), "liquid_amount", "obsolete")
FLOAT_FIELDS = ("liquid_level", "liquid_pressure")

EMPTY_MATERIAL = 65535
NULL_MATERIAL = 65534
NO_MOD = 65535
NO_DUNGEON = 65535
#: The dungeon ids of what players placed, and of what they dug out.
BUILT, DESTROYED = 65532, 65531
COMPLETE_GENERATION = 4

_MATERIALS = {
    EMPTY_MATERIAL: "empty",
    NULL_MATERIAL: "not generated",
    65533: "structure",
    **dict.fromkeys(range(65527, 65533), "biome placeholder"),
    65526: "boundary",
    65501: "object platform",
    65500: "object solid",
}
_MODS = {NO_MOD: "none", 65534: "biome placeholder", 65533: "biome placeholder"}
_DUNGEONS = {
    NO_DUNGEON: "none",
    65534: "spawn area",
    65533: "micro-dungeon",
    BUILT: "player-built",
    DESTROYED: "player-destroyed",
    65525: "zero-g",
    65524: "protected zero-g",
}
#: The names that need no assets, by field and value.
RESERVED_NAMES: dict[str, dict[int, str]] = {
    "foreground_material": _MATERIALS,
    "background_material": _MATERIALS,
    "foreground_mod": _MODS,
    "background_mod": _MODS,
    "liquid": {0: "none"},
    "dungeon_id": _DUNGEONS,
}
#: From game 1.0 on; the betas number these differently.
COLLISION_NAMES = dict(enumerate(("not generated", "none", "platform", "dynamic", "slippery", "block")))
