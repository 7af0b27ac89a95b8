"""How long sbtool takes to start, against importing its command-line library and nothing else.

If SBTOOL_OTHER names the command of another install, such as the last release, that is raced too.
"""

import os

from benchmarks import inputs
from benchmarks.harness import Command, program, race, sbtool


def run(folder):
    player = inputs.players(folder)[0]
    lines = {
        "--help": ["--help"],
        "info (NBT)": ["info", inputs.small_nbt(folder)],
        "info (a player)": ["info", player],
        "get (a player)": ["get", player, "uuid"],
    }
    sides = {"import click": program("python", "-c", "import click")}
    for label, words in lines.items():
        sides[f"sbtool {label}"] = sbtool(*words)
        if other := os.environ.get("SBTOOL_OTHER"):
            sides[f"other {label}"] = Command(other, *words)
    race("Start-up", sides, rounds=30)
