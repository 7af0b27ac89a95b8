"""Why a change that breaks no rule may not take effect, or is only half of the job."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator
from pathlib import Path

from sbtool.core.errors import SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value, dig
from sbtool.core.wording import first_few, position_text
from sbtool.games.minecraft.formats.detect import value_in_file
from sbtool.games.minecraft.formats.region import Region
from sbtool.games.minecraft.rules.entities import Compound
from sbtool.games.minecraft.rules.files import is_player_file

_CHUNKS_SHOWN = 4
_LEFT_BEHIND = {
    "entities": "so the old mobs will stand in the new terrain",
    "poi": "and stale points of interest can crash the game",
}
#: A Bukkit server keeps these beside the world, in a folder with this ending.
_BUKKIT_FOLDERS = {"DIM-1": "_nether", "DIM1": "_the_end"}


def file_caveats(path: Path, old: Value, new: Value) -> Iterator[str]:
    """The caveats of a change to the NBT file at `path`."""
    path = path.absolute()
    if path.suffix == ".dat_old" and (current := path.with_suffix(".dat")).is_file():
        yield f"the game reads {path.name} only if {current.name} is damaged"
    elif is_player_file(path):
        level = path.parents[1 if path.parent.name == "playerdata" else 2] / "level.dat"
        host = dig(value_in_file(level), "Data", "Player")
        is_host = isinstance(host, dict) and _uuid_of(host) in (None, path.stem.replace("-", ""))
        if is_host and not _is_served(level):
            yield f"in single player the game takes this player from {level}; change Data.Player there"
    elif dig(old, "Data", "Player") != dig(new, "Data", "Player") and _is_served(path):
        yield "a server does not use Data.Player; change the player's own file"


def region_caveats(path: Path, deleted: Collection[int]) -> Iterator[str]:
    """The caveats of a change to the region at `path`, which empties the slots `deleted`."""
    path = path.absolute()
    dimension = path.parent.parent
    if (ending := _BUKKIT_FOLDERS.get(dimension.name)) and dimension.parent.name:
        used = dimension.parent.with_name(dimension.parent.name + ending) / dimension.name
        if used.is_dir():
            yield f"a Bukkit or Paper server keeps this dimension in {used}"
    if path.parent.name != "region" or not deleted:
        return
    for folder, consequence in _LEFT_BEHIND.items():
        other = dimension / folder / path.name
        with contextlib.suppress(OSError, SbtoolError), Source.open(other) as source:
            region = Region(source)
            left = [position_text(region.grid.position(slot)) for slot in region.locations if slot in deleted]
            if left:
                shown = first_few(left, _CHUNKS_SHOWN, " ")
                yield f"{other} still has chunk {shown}, {consequence}; delete there too"


def _is_served(level: Path) -> bool:
    return (level.parent.parent / "server.properties").is_file()


def _uuid_of(player: Compound) -> str | None:
    """A player's UUID in hex digits."""
    if isinstance(whole := player.get("UUID"), Array):
        return whole.ordered(little_endian=False).hex()
    halves = [player.get("UUIDMost"), player.get("UUIDLeast")]
    numbers = [half for half in halves if isinstance(half, int)]
    return "".join(f"{number % (1 << 64):016x}" for number in numbers) or None
