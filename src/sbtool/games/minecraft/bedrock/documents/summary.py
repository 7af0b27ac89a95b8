"""What a person wants to know of a world. No id of a player or an account is among it."""

from __future__ import annotations

import math
from collections import Counter

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.bedrock.storage import keys
from sbtool.games.minecraft.bedrock.storage.world import EYE_HEIGHT, LOCAL, World
from sbtool.games.minecraft.documents.summaries import summarise
from sbtool.games.minecraft.formats.plain_json import to_plain


def level_facts(world: World, on_damage: OnDamage) -> dict[str, Value]:
    try:
        facts = summarise(world.level.file.value, None)
    except FormatError as error:
        # The level.dat of such a world may be encrypted too.
        if not world.protection:
            on_damage(error)
        facts = {}
    return dict(to_plain({**facts, "kind": "world", "edition": "bedrock", "encrypted_by": world.protection}))


def database_facts(world: World, on_damage: OnDamage) -> dict[str, Value]:
    database = world.database
    counts: Counter[str] = Counter()
    chunks: Counter[str] = Counter()
    seen: set[keys.ChunkPlace] = set()
    start = b""
    for key, _ in database.pairs(on_damage=on_damage):
        counts["keys"] += 1
        if key[:8] != start:
            start, seen = key[:8], set()
        if parsed := keys.parse_chunk_key(key):
            chunks[keys.DIMENSIONS[parsed.place.dimension]] += parsed.place not in seen
            seen.add(parsed.place)
        else:
            counts["maps"] += keys.is_map(key)
    players = dict(world.players(on_damage))
    local = players.get(LOCAL)
    tables = database.manifest.tables
    return {
        "players": len(players),
        "local_player": local and _whereabouts(world.decode_or_keep(*local, on_damage)),
        "chunks": {name: chunks[name] for name in keys.DIMENSIONS.values() if chunks[name]},
        "maps": counts["maps"],
        "keys": counts["keys"],
        "tables": len(tables),
        "logs": len(database.logs.names),
        "database_bytes": sum(table.size for table in tables)
        + sum(map(database.files.size_of, database.logs.names)),
    }


def _whereabouts(player: Value) -> dict[str, Value] | None:
    position, dimension = dig(player, "Pos"), dig(player, "DimensionId") or keys.OVERWORLD
    if not (isinstance(position, list) and all(isinstance(n, float) and math.isfinite(n) for n in position)):
        return None
    name = keys.DIMENSIONS.get(dimension, dimension) if isinstance(dimension, int) else None
    feet = (axis - EYE_HEIGHT * (index == 1) for index, axis in enumerate(position))
    return {"dimension": name, "position": [round(axis, 1) for axis in feet]}
