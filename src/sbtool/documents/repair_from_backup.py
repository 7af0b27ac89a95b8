"""Repairing a file that has no parts to rescue: the newest sound copy takes its place."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.safe_write import write_file
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.core.wording import join_present
from sbtool.documents import repair_report
from sbtool.documents.base import Document
from sbtool.documents.check import examine_file
from sbtool.documents.detect import identify
from sbtool.documents.findings import Finding
from sbtool.documents.game_files import files_of_games
from sbtool.documents.repair_report import PartStatus, Repaired, RepairedPart, RepairJob, RepairReport


class Candidate(NamedTuple):
    source: Source
    #: None if it does not open.
    document: Document | None
    #: Its first, if it has any.
    fault: str | None


def examine(source: Source, as_if: Source | None = None) -> Candidate:
    """Open a file and find its first fault. With `as_if`, it is judged as if in that one's place."""
    document, fault = None, None
    try:
        for item in examine_file(source.renamed(as_if.name, as_if.path) if as_if else source, bool(as_if)):
            if isinstance(item, Document):
                document = item
            # A copy with a fault that is left to the user is still better than none.
            elif item.needs_rescue or (item.severity == "fault" and not as_if):
                fault = item
                break
    except FormatError as error:
        fault = Finding.from_error(error, (as_if or source).name)
    return Candidate(source, document, fault and join_present(": ", fault.place, fault.problem))


def take_sound_copy(job: RepairJob) -> Repaired:
    """Write the file itself if it is sound, and otherwise the newest of its backups that is."""
    if job.donor:
        raise UsageError(f"--donor does not help with {job.source.name}; a backup is named with --from")
    own = examine(job.source)
    warnings: list[str] = []
    is_kept = own.fault is None and (job.source.size or not job.backups)
    chosen = own if is_kept else _newest_sound(own, job.backups, warnings)
    assert chosen.document is not None
    report = RepairReport(chosen.document.format, "file", lambda _: RepairedPart("file"))
    report.add(
        b"\0", repair_report.RECOVERED if chosen is own else PartStatus("from_backup", chosen.source.name)
    )
    report.warnings += warnings
    return write_file(job.destination, chosen.source.read_all(), identify), report


def _newest_sound(own: Candidate, backups: Sequence[Source], warnings: list[str]) -> Candidate:
    sound, strangers = [], []
    for copy in (examine(backup, own.source) for backup in backups):
        if copy.document and not _may_stand_in(copy.document, copy.source.name, own):
            problem = f"is a {copy.document.description}, and not a backup of {own.source.name}"
            strangers.append(FormatError(copy.source.name, None, problem))
            warnings.append(f"{strangers[-1]}; it is not used")
        elif copy.fault is None:
            sound.append(copy)
        else:
            warnings.append(f"{copy.source.name}: is damaged too, and is not used ({copy.fault})")
    if strangers and not sound:
        raise strangers[0]
    if not sound:
        raise FormatError(
            own.source.name, None, "neither it nor any of the backups is sound", "try older ones"
        )
    sound = _of_one_owner(own, sound, warnings)
    # The time played is surer than the order in which the files were named.
    times = [_fact(copy, "played_seconds") for copy in sound]
    is_timed = all(isinstance(time, int | float) and math.isfinite(time) for time in times)
    return sound[times.index(max(times)) if is_timed else 0]


def _of_one_owner(own: Candidate, sound: list[Candidate], warnings: list[str]) -> list[Candidate]:
    """Where the copies are of several characters, those of the one whose id is left in the damaged file."""
    ids = [_fact(copy, "uuid") for copy in sound]
    if len(set(map(str, ids))) == 1:
        return sound
    remains = own.source.name.encode(errors="replace") + own.source.read_all()
    owner = next(
        (each for each in ids if isinstance(each, str) and each.encode(errors="replace") in remains), ids[0]
    )
    for copy, other in zip(sound, ids, strict=True):
        if other != owner:
            warnings.append(f"{copy.source.name}: is of {other} and not of {owner}, so it is not used")
    return [copy for copy, other in zip(sound, ids, strict=True) if other == owner]


def _fact(copy: Candidate, name: str) -> Value:
    return copy.document.brief().get(name) if copy.document else None


def _may_stand_in(backup: Document, name: str, own: Candidate) -> bool:
    if any(game.why_misnamed(own.source.name, backup) for game in files_of_games()):
        return False
    if own.document and not any(
        game.why_misnamed(own.source.name, own.document) for game in files_of_games()
    ):
        return backup.description == own.document.description
    # A file that does not open has only its name to go by.
    for game in files_of_games():
        try:
            game.explain_damage(own.source)
        except FormatError:
            assert backup.source is not None
            is_built_alike = game.can_repair(backup.name, backup.format) == game.can_repair(
                own.source.name, None
            )
            is_named_alike = os.path.basename(name).startswith(os.path.basename(own.source.name))
            return (is_built_alike or is_named_alike) and game.recognise(backup.source) is not None
    return True
