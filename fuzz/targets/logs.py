"""Starbound's logs, from which the `mods` commands take the set and order of mods."""

from pathlib import Path

from fuzz.layers import cases
from tests.games.starbound.logs.samples import FAILURE, INSTALLED, log_text
from tests.samples import modded

WORKSHOP = [("Lamps", "C:\\Steam\\steamapps\\workshop\\content\\211820\\7\\contents.pak"), (None, "/a/b")]
COMMANDS = ["mods list Starbound --json", f"mods clean Starbound/{modded.PLAYER} --dry-run --json"]


def make_cases():
    log = Path("Starbound/storage/starbound.log")
    texts = log_text(INSTALLED, before=INSTALLED[:1]) + FAILURE, log_text(INSTALLED + WORKSHOP, is_open=True)
    found = []
    for text in texts:
        log.write_bytes(text.encode())
        found += cases(log, COMMANDS)
    return found
