"""What `info` says of a world. It reads the headers of the regions, and no chunk."""

from __future__ import annotations

from sbtool.core.damage import OnDamage
from sbtool.core.values import Value
from sbtool.games.minecraft.chunks.java_chunk import FOLDERS, TERRAIN
from sbtool.games.minecraft.documents.summaries import summarise
from sbtool.games.minecraft.rules.regions import header_damage
from sbtool.games.minecraft.worlds.dimension import JavaDimension
from sbtool.games.minecraft.worlds.java_world import JavaWorld
from sbtool.games.minecraft.worlds.players import HOST, Roster
from sbtool.saves.folder.save_folder import names_in

Facts = dict[str, Value]

FORMAT, DESCRIPTION = "minecraft-world", "Minecraft world"


def summarise_world(world: JavaWorld, on_damage: OnDamage) -> Facts:
    if world.level.damage:
        on_damage(world.level.damage)
    players = Roster(world.folder, world.level).players
    dimensions = [_dimension_facts(dimension, on_damage) for dimension in world.dimensions.values()]
    return {
        **summarise(world.level.root, world.level.path),
        "kind": "world",
        "players": len(players),
        "player_names": [str(player.name or player.uuid or HOST) for player in players],
        "chunks": sum(facts["chunks"] for facts in dimensions),
        "size_bytes": sum(facts["size_bytes"] for facts in dimensions),
        "dimensions": dimensions,
    }


def _dimension_facts(dimension: JavaDimension, on_damage: OnDamage) -> Facts:
    chunks = regions = 0
    for area in dimension.areas():
        with dimension.opened(area) as opened:
            if terrain := opened.get(TERRAIN):
                if damage := header_damage(terrain):
                    on_damage(damage)
                chunks += len(terrain.locations)
                regions += 1
    places = (dimension.folder / name for name in FOLDERS)
    files = (place / name for place in places for name in names_in(place))
    return {
        "name": dimension.name,
        "folder": str(dimension.folder),
        "regions": regions,
        "chunks": chunks,
        "size_bytes": sum(file.stat().st_size for file in files if file.is_file()),
    }
