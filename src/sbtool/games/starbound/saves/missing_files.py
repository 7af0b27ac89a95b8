"""Characters, ships and universe settings that are gone from a save folder."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from sbtool.documents.findings import Cause, Finding
from sbtool.saves.folder.layout import identity_in
from sbtool.saves.folder.save_folder import names_in

_SPARE_COPY = re.compile(r"(.+)\.(player|shipworld)\.bak(\d{1,9})", re.IGNORECASE)
_REPAIR = "`sbtool repair` on the save folder brings it back"
_PROBLEMS = {
    "player": "the character is gone, and the game does not list it",
    "shipworld": "the ship is gone, and playing the character makes a starter ship in its place",
}
_ADVICE = {
    "player": f"do not play until it is back; {_REPAIR}. If you deleted it on purpose, move its backups away",
    "shipworld": f"do not play the character, since each try pushes out a backup of the ship; {_REPAIR}",
}
_NO_SETTINGS = "it is gone, and with a new one everyone loses their bookmarks and the outpost's progress"
# These go before any damage, since the next start of the game makes them worse.
_RANK = -1


def missing_files(storage: Path) -> Iterator[tuple[str, Finding]]:
    """Yield a fault for each such file. The game deletes a character together with its backups."""
    folder = storage / "player"
    present = {name.lower(): name for name in names_in(folder)}
    spares = _spare_copies(folder)
    for (stem, kind), copies in sorted(spares.items()):
        if f"{stem}.{kind}".lower() in present:
            continue
        if f"{stem}.player".lower() not in present:
            owner = [folder / name for name in spares.get((stem, "player"), ())]
            if not owner or _is_renamed(owner, [folder / name for name in present.values()]):
                continue
        problem = f"{_PROBLEMS[kind]}; its backup {copies[0]} is still there"
        yield (
            f"player/{stem}.{kind}",
            Finding("fault", "", problem, _ADVICE[kind], Cause(_PROBLEMS[kind], _RANK)),
        )


def absent_files(storage: Path) -> Iterator[tuple[str, Finding]]:
    """Yield a note for each ship and universe.dat that is not there. A new game has none yet."""
    names = names_in(storage / "player")
    present = {name.lower() for name in names}
    characters = {name[: -len(".player")] for name in names if name.lower().endswith(".player")}
    characters.update(path.split("/")[1].rpartition(".")[0] for path, _ in missing_files(storage))
    for stem in sorted(characters):
        if f"{stem}.shipworld".lower() not in present:
            yield f"player/{stem}.shipworld", Finding("note", "", _PROBLEMS["shipworld"])
    # Many servers keep just the universe folder. One without worlds was wiped on purpose.
    below = "universe/" if (storage / "universe").is_dir() else ""
    present = {name.lower() for name in names_in(storage / below)}
    if "universe.dat" not in present and any(name.endswith(".world") for name in present):
        yield f"{below}universe.dat", Finding("note", "", _NO_SETTINGS)


def _spare_copies(folder: Path) -> dict[tuple[str, str], list[str]]:
    """The game's backups, the newest first, by the stem and the extension of their file."""
    numbered = defaultdict(list)
    for below in ("", "backup"):
        for match in filter(None, map(_SPARE_COPY.fullmatch, names_in(folder / below))):
            if os.path.isfile(folder / below / match[0]):
                numbered[match[1], match[2].lower()].append((int(match[3]), os.path.join(below, match[0])))
    return {file: [name for _, name in sorted(copies)] for file, copies in numbered.items()}


def _is_renamed(copies: list[Path], files: list[Path]) -> bool:
    """Whether the character of these backups lives on under another name, as OpenStarbound allows."""
    uuid = identity_in(*copies)
    return bool(uuid) and any(identity_in(file) == uuid for file in files if file.suffix.lower() == ".player")
