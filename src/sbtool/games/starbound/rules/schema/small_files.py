"""universe.dat, a client context, and the order of the characters."""

from sbtool.games.starbound.rules.schema.common import (
    COORDINATE,
    FALSE,
    FRIENDLY_TEAM,
    NAMES,
    NUMBER,
    SPAWN_TARGET,
    SYSTEM_LOCATION,
    UUID,
    WORLD_ID,
    collection,
)
from sbtool.games.starbound.rules.schema.shapes import Object

UNIVERSE_SETTINGS = Object({"uuid": UUID, "flags": NAMES, "time": NUMBER})

_WARP = Object({"world": WORLD_ID, "target!": SPAWN_TARGET}).expendable(None)
CLIENT_CONTEXT = Object(
    {
        "shipCoordinate!": COORDINATE,
        "isAdmin": FALSE,
        "team": FRIENDLY_TEAM,
        "reviveWarp! returnWarp!": _WARP,
        "systemLocation!": SYSTEM_LOCATION.expendable(None),
    }
)

PLAYER_ORDER = Object({"order?": collection(UUID)})
