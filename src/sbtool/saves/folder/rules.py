"""Holding a save folder to its game's rules that span files."""

from __future__ import annotations

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from sbtool.core.files.canonical_paths import real_path
from sbtool.documents.check import Verdict
from sbtool.documents.findings import Finding
from sbtool.documents.walk import Target
from sbtool.saves.entries import ROOT, is_within, on_disk
from sbtool.saves.folder.layout import CrossCheck, layout_of, layouts
from sbtool.saves.folder.recognising import enclosing_folders, recognise
from sbtool.saves.folder.save_folder import SaveFolder, names_in

#: By the path that they are about, whether or not a file is there.
FindingsByPath = dict[str, list[Finding]]


def folder_findings(folder: SaveFolder, top: str = ROOT) -> FindingsByPath:
    """What the rules find at or below `top`, by the paths that the folder has for it."""
    found = defaultdict(list)
    for path, finding in layout_of(folder).findings(folder, top):
        if is_within(path, [top]):
            found[path].append(finding)
    return dict(found)


def findings_in(folders: Sequence[str], targets: Sequence[Target]) -> FindingsByPath:
    """What the rules find in the `folders` that a user named, by paths that are spelt as its `targets` are.

    Each may be a save folder, lie in one, or hold any number of them.
    """
    found: FindingsByPath = defaultdict(list)
    seen = set()
    for named in folders:
        for place, folder, top in _save_folders(named, targets):
            for path, findings in folder_findings(folder, top).items():
                real = os.path.realpath(on_disk(folder.path, path))
                for finding in (each for each in findings if (real, each) not in seen):
                    seen.add((real, finding))
                    found[_spelt(place, top, path)].append(finding)
    return dict(found)


def cross_checked(verdicts: Iterable[Verdict]) -> Iterator[Verdict]:
    """Yield each verdict with what its file adds to those before it, or lacks in its save."""
    checks: list[CrossCheck] = []
    with contextlib.ExitStack() as stack:
        for verdict in verdicts:
            if verdict.survey is None:
                yield verdict
                continue
            checks = checks or [
                stack.enter_context(contextlib.closing(each.cross_check())) for each in layouts()
            ]
            file = Path(os.path.abspath(verdict.file))
            added = [finding for check in checks for finding in check.findings(file, verdict.survey)]
            yield verdict._replace(survey=None).with_findings(added)


def remnant_at(path: Path) -> SaveFolder | None:
    """The save folder that `path` was, until it lost the file that tells one."""
    game = next((each.game for each in layouts() if each.is_remnant(Path(os.path.abspath(path)))), None)
    return SaveFolder(real_path(path), game) if game else None


def _save_folders(named: str, targets: Sequence[Target]) -> Iterator[tuple[str, SaveFolder, str]]:
    """Yield each place that is or lies in a save folder, that folder, and the path of the place in it."""
    for folder, top in enclosing_folders(Path(named)):
        yield named, folder, top
    if remnant := remnant_at(Path(named)):
        yield named, remnant, ROOT
    start, below = os.path.join(named, ""), set[str]()
    for target in targets:
        place = os.path.dirname(target.path)
        while place.startswith(start) and len(place) > len(start) and place not in below:
            below.add(place)
            place = os.path.dirname(place)
    for place in sorted(below):
        # Resolving a path costs more than all else here, and most folders are no save folders.
        path, names = Path(os.path.abspath(place)), names_in(Path(place))
        if any(layout.recognise(path, names) for layout in layouts()) and (inner := recognise(path)):
            yield place, inner, ROOT
        elif remnant := remnant_at(path):
            yield place, remnant, ROOT


def _spelt(place: str, top: str, path: str) -> str:
    return place if path == top else os.path.join(place, *path.removeprefix(f"{top}/").split("/"))
