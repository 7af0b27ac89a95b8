"""The lists that Minecraft writes from a set or a map, in an order that means nothing."""

from sbtool.documents.sets import Sets

NBT_SETS: Sets = {
    "recipeBook.*": (),
    "Tags": (),
    "ServerBrands": (),
    "enabled_features": (),
    "removed_features": (),
    "attributes": ("id",),
    "Attributes": ("Name",),
    "active_effects": ("id",),
    "ActiveEffects": ("Id",),
    "Records": ("pos",),
    "PlayerScores": ("Objective", "Name"),
    "Objectives": ("Name",),
    "Teams": ("Name",),
}
