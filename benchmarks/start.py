"""How long sbtool takes to start, against importing its command-line library and nothing else."""

from benchmarks import inputs
from benchmarks.harness import program, race, sbtool


def run(folder):
    player = inputs.players(folder)[0]
    sides = {
        "import click": program("python", "-c", "import click"),
        "sbtool --help": sbtool("--help"),
        "sbtool info (NBT)": sbtool("info", inputs.small_nbt(folder)),
        "sbtool get (a player)": sbtool("get", player, "uuid"),
    }
    race("Start-up", sides, rounds=30)
