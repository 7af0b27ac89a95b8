"""Comparing a backup with what survives of a database, to tell how far it can stand in for the rest."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable, Iterator
from enum import Enum, auto

from sbtool.games.starbound.formats.salvage.merge import ChosenValue, ValueHealth
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.repair.damaged_database import DamagedDatabase

# Without metadata to go by, a backup must have at least this share of the tiles unchanged.
_LEAST_LIKENESS = 0.1


class BackupMatch(Enum):
    #: It agrees with every value that is certain, so nothing suggests that it is older.
    CURRENT = auto()
    OLDER = auto()
    #: Another world, good for its metadata at most.
    STRANGER = auto()


def side_by_side(streams: Iterable[Iterator[ChosenValue]]) -> Iterator[tuple[bytes, dict[int, ChosenValue]]]:
    """Each key, with the choices of the streams that have it, by their position in `streams`."""
    numbered = (zip(itertools.repeat(number), stream) for number, stream in enumerate(streams))
    merged = heapq.merge(*numbered, key=lambda item: item[1].key)
    return ((key, dict(group)) for key, group in itertools.groupby(merged, lambda item: item[1].key))


def backup_match(damaged: DamagedDatabase, backup: DamagedDatabase) -> BackupMatch:
    certain = differing = shared_tiles = same_tiles = 0
    for key, found in side_by_side([damaged.unparsed_choices(), backup.unparsed_choices()]):
        ours, theirs = found.get(0), found.get(1)
        if ours is None or ours.health is not ValueHealth.SOUND:
            continue
        is_same = theirs is not None and theirs.value == ours.value
        certain += ours.certainty.is_certain
        differing += ours.certainty.is_certain and not is_same
        if key[0] == keys.TILES and theirs is not None:
            shared_tiles += 1
            same_tiles += is_same
    if damaged.world:
        identities = damaged.identity(), backup.identity()
        is_alike = same_tiles >= _LEAST_LIKENESS * shared_tiles and (shared_tiles or not differing)
        if not (identities[0] == identities[1] if all(identities) else is_alike):
            return BackupMatch.STRANGER
    return BackupMatch.CURRENT if certain and not differing else BackupMatch.OLDER
