"""How long sbtool takes to start, against importing its command-line library and nothing else.

If SBTOOL_OTHER names the command of another install, such as the last release, that is the rival instead.
"""

from benchmarks import inputs
from benchmarks.harness import other_sbtool, program, race, sbtool

_DUMP_FORMATS = ("tree", "snbt", "json", "typed", "raw")


def run(folder):
    player, nbt = inputs.players(folder)[0], inputs.small_nbt(folder)
    lines = {
        "--help": ["--help"],
        **{f"nbt dump ({style})": ["nbt", "dump", nbt, "--format", style] for style in _DUMP_FORMATS},
        "info (NBT)": ["info", nbt],
        "info (a player)": ["info", player],
        "get (a player)": ["get", player, "uuid"],
        "dump (a player)": ["dump", player],
        "get (NBT)": ["get", nbt, "{}"],
        "check (NBT)": ["check", nbt],
    }
    click = {"import click": program("python", "-c", "import click")}
    for label, words in lines.items():
        race(f"Start-up: {label}", (other_sbtool(*words) or click) | {"sbtool": sbtool(*words)}, rounds=20)
