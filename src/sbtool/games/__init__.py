"""The games. Each is a package with a `GAME`, which the shared code loads only when it needs it."""

# From the surest signs to the weakest: magic numbers, then whole parses.
GAMES = (
    "sbtool.games.starbound",
    "sbtool.games.minecraft",
    "sbtool.games.starmade",
)
