"""Repairing a file that has no parts to rescue: the newest sound copy takes its place."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.safe_write import write_file
from sbtool.core.files.source import Source
from sbtool.core.values import dig
from sbtool.core.wording import join_present
from sbtool.documents.base import Document
from sbtool.documents.detect import identify, wrong_kind
from sbtool.documents.findings import Finding
from sbtool.documents.game_files import files_of_games
from sbtool.documents.repair_report import RECOVERED, Outcome, Part, Repaired, RepairJob, Report


class Copy(NamedTuple):
    source: Source
    #: None if it does not open.
    document: Document | None
    #: Its first, if it has any.
    fault: str | None


def examine(source: Source) -> Copy:
    document, fault = None, None
    try:
        document = identify(source)
        findings = itertools.chain(
            *(game.check_container(source) for game in files_of_games()), document.check()
        )
        fault = next((finding for finding in findings if finding.severity == "fault"), None)
    except FormatError as error:
        fault = Finding.from_error(error, source.name)
    return Copy(source, document, fault and join_present(": ", fault.place, fault.problem))


def take_sound_copy(job: RepairJob) -> Repaired:
    """The file itself if it is sound, and otherwise the newest of its backups that is."""
    if job.donor:
        raise UsageError(f"--donor does not help with {job.source.name}; a backup is named with --from")
    own = examine(job.source)
    warnings: list[str] = []
    chosen = own if own.fault is None else _newest_sound(own, job.backups, warnings)
    assert chosen.document is not None
    report = Report(chosen.document.format, "file", lambda _: Part("file"))
    report.add(b"\0", RECOVERED if chosen is own else Outcome("from_backup", chosen.source.name))
    report.warnings += warnings
    return write_file(job.destination, chosen.source.read_all(), identify), report


def _newest_sound(own: Copy, backups: Sequence[Source], warnings: list[str]) -> Copy:
    sound = []
    for copy in map(examine, backups):
        if copy.document and not _may_stand_in(copy.document, own):
            raise wrong_kind(copy.document, f"a backup of {own.source.name}")
        if copy.fault is None:
            sound.append(copy)
        else:
            warnings.append(f"{copy.source.name}: is damaged too, and is not used ({copy.fault})")
    if not sound:
        raise FormatError(
            own.source.name, None, "neither it nor any of the backups is sound", "try older ones"
        )
    # The time played is surer than the order in which the files were named.
    times = [dig(copy.document and copy.document.brief(), "played_seconds") for copy in sound]
    is_timed = all(isinstance(time, int | float) and math.isfinite(time) for time in times)
    return sound[times.index(max(times)) if is_timed else 0]


def _may_stand_in(backup: Document, own: Copy) -> bool:
    if own.document:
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
            return is_built_alike and game.recognise(backup.source) is not None
    return True
