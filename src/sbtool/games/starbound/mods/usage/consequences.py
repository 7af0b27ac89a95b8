"""What the game does with a save that names something which no mod defines."""

from typing import NamedTuple


class Consequence(NamedTuple):
    #: For scripts: one of `WORDS`.
    word: str
    text: str
    advice: str | None = None

    @property
    def rank(self) -> int:
        return WORDS.index(self.word)

    @property
    def is_fault(self) -> bool:
        return self.rank < WORDS.index("kept")

    @property
    def is_cleaned(self) -> bool:
        """Whether `mods clean` removes the name."""
        return self.advice in (_CLEAN, _CLEAN_ONLY)


#: The gravest first.
WORDS = ("hidden", "kick", "fail", "crash", "lost", "kept", "unknown", "ok")

_CLEAN = "bring the mod back, or run `sbtool mods clean` on the save"
_CLEAN_ONLY = "run `sbtool mods clean` on the save"
_PAD = "`sbtool mods clean` pads it"
_BEFORE_PLAYING = "to keep these things, bring the mod back before the game loads this file"
_HIDES = "the game will hide the character"

HIDDEN = Consequence("hidden", _HIDES, _CLEAN)
HIDDEN_BY_SHAPE = Consequence("hidden", _HIDES, _PAD)
HIDDEN_BY_SPECIES = Consequence(
    "hidden",
    _HIDES,
    "bring the species' mod back, or choose another: `sbtool set FILE identity.species human`",
)
CANNOT_CONNECT = HIDDEN_BY_SPECIES._replace(word="kick", text="the character cannot enter a universe")
HIDES_VISITORS = Consequence(
    "hidden", "it sticks to visitors, and the game may then hide their characters", _CLEAN
)

KICK_BY_WEATHER = Consequence(
    "kick", "the game will throw visitors out whenever it draws that weather", _CLEAN
)
KICK_BY_SPAWNING = Consequence("kick", "the game will throw visitors out when monsters spawn there", _CLEAN)
KICK_BY_GENERATING = Consequence(
    "kick", "the game will throw visitors out when it generates new ground", _CLEAN
)
KICK_BY_BLOCK = KICK_BY_GENERATING._replace(
    text="the game will throw visitors out when it generates new ground, or make the whole world anew"
)
KICK_BY_EMPTY_POOL = KICK_BY_GENERATING._replace(advice=_CLEAN_ONLY)
KICK_BY_SCRIPT = Consequence("kick", "the game will throw visitors out near its stagehand", _CLEAN)
KICK_BY_PLANT = Consequence("kick", "a dedicated server will throw visitors out near its plant", _CLEAN)
KICK_BY_NEW_PLANT = Consequence(
    "kick", "a dedicated server will throw visitors out when it generates its plant", _CLEAN
)

WORLD_FAILS = Consequence(
    "fail", "the game will set the world aside as .fail, and make it anew", _BEFORE_PLAYING
)
SYSTEM_FAILS = Consequence(
    "fail",
    "the game will make the system anew, and drop its player stations for good",
    "bring the mod back, or remove the object with `sbtool delete FILE 'objects[N]'`",
)
_NEW_MAP = "bring the mod back, or move universe.chunks away; the game makes a new one"
PLANET_FAILS = Consequence("fail", "the game cannot create such a planet on a first visit", _NEW_MAP)
MAP_CRASHES = Consequence("crash", "the game will crash on drawing such a planet", _NEW_MAP)

AI_CRASHES = Consequence(
    "crash",
    "expect a crash on opening the ship's AI",
    "bring the mod back, or remove the mission with `sbtool delete`",
)
SHAPE_CRASHES = Consequence("crash", "expect the game to crash", _PAD)

LOST = Consequence("lost", "the game will drop it for good", _BEFORE_PLAYING)
LOST_WITH_CONTENTS = LOST._replace(text="the game will drop it for good, with all that it holds")
CREATURE_LOST = LOST._replace(text="the game will drop the creature for good")
QUEST_LOST = LOST._replace(text="the game will drop the whole quest for good")
ITEM_LOST = LOST._replace(text="the game will drop it for good, and leave a perfectly generic item")
TILES_LOST = LOST._replace(text="the game will drop it for good, and put its default in those tiles")
LINKS_LOST = LOST._replace(text="the game will drop the extra shortcuts for good")

KEPT_AS_GENERIC = Consequence("kept", "OpenStarbound keeps it as a generic item until the mod returns")
CLOSED = Consequence("kept", "nobody can enter it until the mod returns")
OUT_OF_REACH = Consequence("kept", "what lies in the extra slots is out of reach")
RETURNS_THERE = Consequence(
    "kept",
    "the game puts the character straight back there",
    "`sbtool mods clean --to-ship` sends them to their ship",
)
NOT_TRACED = Consequence("unknown", "what the game does is not known")
EFFECT_ENDS = Consequence("ok", "OpenStarbound drops the effect")
RESIZED = Consequence("ok", "OpenStarbound resizes it")
HARMLESS = Consequence("ok", "the game lives with that")
SCRIPT_SKIPPED = Consequence("ok", "OpenStarbound logs that, and goes on without the script")
PLACEHOLDER = Consequence("ok", "the game draws a placeholder, but a dedicated server would stop the world")
