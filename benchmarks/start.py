"""How long sbtool takes to start, against importing its command-line library and nothing else.

If SBTOOL_OTHER names the command of another install, such as the last release, that is raced too.
"""

from benchmarks import inputs
from benchmarks.harness import other_sbtool, program, race, sbtool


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
        sides |= {f"{name} {label}": side for name, side in other_sbtool(*words).items()}
    race("Start-up", sides, rounds=30)
