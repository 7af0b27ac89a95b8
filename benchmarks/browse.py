"""How long `browse` takes to show a 400 MB world, against `info` on a small file."""

import math
import sys

from benchmarks import inputs
from benchmarks.harness import Command, race, sbtool

WORLD_BYTES = 400_000_000


def run(folder):
    small = inputs.big_world(folder)
    copy_bytes = inputs.widen(small, folder / "ten.world", 10).stat().st_size / 10
    large = inputs.widen(small, folder / "large.world", math.ceil(WORLD_BYTES / copy_bytes))
    sides = {"info (a player)": sbtool("info", inputs.players(folder)[0])}
    for world in small, large:
        label = f"browse, {world.stat().st_size / 1e6:.0f} MB"
        sides[label] = Command(sys.executable, "-IS", "-c", _WATCHER, *sbtool("browse", world).words)
    race("Until the first screen of browse", sides)


# A program of its own, so that the imports of this module are off the clock.
_WATCHER = """
import os, pty, sys, termios

process, terminal = pty.fork()
if not process:
    termios.tcsetwinsize(0, (24, 80))
    os.execve(sys.argv[1], sys.argv[1:], {**os.environ, "TERM": "xterm"})
shown = b""
while b"entities" not in shown:
    shown += os.read(terminal, 65536)
os.kill(process, 9)
os.wait()
"""
