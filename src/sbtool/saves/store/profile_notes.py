"""A store's note of the profile that a save folder holds, and of those that it held."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.json.fields import expect
from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.saves.store import manifest
from sbtool.saves.store.marked_profile import marked_profile
from sbtool.saves.store.snapshots import BEFORE_SWAPPING_TO, DEFAULT_PROFILE, SWAP, Snapshot

_KIND = "sbtool-profile"


class ProfileNote(NamedTuple):
    profile: str = DEFAULT_PROFILE
    #: The time of each swap, with the profile that it put away. They outlast their snapshots.
    swaps: tuple[tuple[int, str], ...] = ()

    @classmethod
    def read(cls, path: Path) -> ProfileNote:
        if not path.exists():
            return cls()
        with manifest.damage_in(str(path)):
            facts = facts_in(path)
            swaps = tuple((expect(time, int), expect(left, str)) for time, left in facts.get("swaps", ()))
            return cls(expect(facts["profile"], str), swaps)

    @classmethod
    def in_place_of(cls, damage: FormatError, folder: Path, history: Sequence[Snapshot]) -> ProfileNote:
        """The note as the folder's mark and its history tell it. Raises `damage` if they leave a doubt."""
        if (profile := marked_profile(folder)) is not None:
            return cls(profile)
        last = history[-1] if history else None
        is_first = last is None or (last.reason != SWAP and last.profile == DEFAULT_PROFILE)
        if is_first or (last and last.note == f"{BEFORE_SWAPPING_TO}{DEFAULT_PROFILE}"):
            return cls()
        text = dumps({"format": _KIND, "version": manifest.VERSION, "folder": str(folder), "profile": "NAME"})
        damage.hint = f"it says which profile {folder} holds; put this in it: {text.decode()}"
        raise damage

    def write(self, path: Path, folder: Path) -> None:
        swaps = [list(swap) for swap in self.swaps]
        manifest.write_facts(
            path, _KIND, manifest.VERSION, folder=str(folder), profile=self.profile, swaps=swaps
        )


def facts_in(path: Path) -> dict[str, Value]:
    return manifest.parse_versioned(path.read_bytes(), str(path), _KIND)
