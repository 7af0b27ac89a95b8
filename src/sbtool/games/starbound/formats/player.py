"""Facts about a character, wherever each version of the game keeps them."""

from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.game_text import strip_markup

PLAYER_ID = "PlayerEntity"
#: That of a character in Starbound 1.0. Those below it are the betas'.
FIRST_RELEASED_VERSION = 24


def player_facts(content: Value) -> dict[str, Value]:
    return {
        "name": strip_markup(dig(content, "identity", "name")),
        "species": dig(content, "identity", "species"),
        "gender": dig(content, "identity", "gender"),
        "mode": dig(content, "modeType"),
        "played_seconds": _first(dig(content, "log", "playTime"), dig(content, "playTime")),
        "money": _first(dig(content, "inventory", "currencies", "money"), dig(content, "inventory", "money")),
        "deaths": dig(content, "log", "deathCount"),
        "ship_level": dig(content, "shipUpgrades", "shipLevel"),
        "uuid": dig(content, "uuid"),
    }


def _first(current: Value, older: Value) -> Value:
    return older if current is None else current
