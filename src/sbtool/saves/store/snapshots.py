"""What a snapshot says about itself, and choosing among snapshots."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sbtool.core.errors import NotFoundError, UsageError
from sbtool.core.game import find_game
from sbtool.core.json.fields import expect, expect_int
from sbtool.core.values import Value
from sbtool.core.wording import LATEST_TIME, iso_time
from sbtool.saves.no_game import NO_GAME

DEFAULT_PROFILE = "default"
LATEST = "latest"

# Why a snapshot was taken. The others are the names of the commands that take one before they act.
BACKUP, RESTORE, SWAP, INTERRUPTED = "backup", "restore", "swap", "interrupted"


class Damage(NamedTuple):
    problem: str
    #: The last snapshot in which the file was sound.
    sound_in: str


class Snapshot(NamedTuple):
    id: str
    #: Orders the snapshots of a store, whatever its clocks did.
    sequence: int
    unix_time: int
    folder: str
    game: str
    only: tuple[str, ...]
    profile: str
    reason: str
    note: str
    files: int
    size: int
    #: What it added to the store.
    added_size: int
    game_running: bool
    #: Files that were still changing when the last attempt to copy them ended.
    unstable: tuple[str, ...]
    #: Paths that could not be read, with the cause. A restore leaves them as they are.
    unread: dict[str, str]
    damaged: dict[str, Damage]
    #: If it is of a part of the folder, the paths of that part, whether they existed or not.
    scope: tuple[str, ...] = ()

    @property
    def time(self) -> str:
        return iso_time(self.unix_time)

    def to_json(self) -> dict[str, Value]:
        damaged = {path: damage._asdict() for path, damage in self.damaged.items()}
        return {"id": self.id, "time": self.time, **self._asdict(), "damaged": damaged}

    @classmethod
    def from_json(cls, facts: dict[str, Value]) -> Snapshot:
        facts = {**cls._field_defaults, **facts}
        members = {name: facts[name] for name in cls._fields}
        for name in ("id", "folder", "game", "profile", "reason", "note"):
            expect(members[name], str)
        for name in ("sequence", "files", "size", "added_size"):
            expect(members[name], int)
        for name in ("only", "unstable", "scope"):
            members[name] = tuple(expect(path, str) for path in members[name])
        expect_int(members["unix_time"], 0, LATEST_TIME)
        expect(members["unread"], dict)
        is_known = members["game"] == NO_GAME or find_game(members["game"]) is not None
        if not is_known or "\0" in members["folder"]:
            raise ValueError("it names no save folder of a known game")
        members["damaged"] = {
            path: Damage(expect(damage["problem"], str), expect(damage["sound_in"], str))
            for path, damage in expect(members["damaged"], dict).items()
        }
        return cls(**members)


def heads(history: Sequence[Snapshot]) -> dict[str, Snapshot]:
    """The state in which each profile of a folder was left. `history` has the oldest first."""
    return {each.profile: each for each in history if each.reason != INTERRUPTED and not each.scope}


def latest(history: Sequence[Snapshot], profile: str) -> Snapshot | None:
    """What `latest` names. It passes over the state before a restore, so that restoring twice is harmless."""
    return heads([snapshot for snapshot in history if snapshot.reason != RESTORE]).get(profile)


def by_id(snapshots: Sequence[Snapshot], start: str) -> Snapshot:
    """The snapshot whose id starts so."""
    found = [snapshot for snapshot in snapshots if start and snapshot.id.startswith(start.lower())]
    if not found:
        raise NotFoundError(f"there is no snapshot {start}", "`sbtool save history` lists them")
    if len(found) > 1:
        raise UsageError(f"{start} could be {' or '.join(snapshot.id for snapshot in found)}")
    return found[0]
