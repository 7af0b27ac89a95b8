"""Repairing a character or other small file that parses, but that the game's loader rejects."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.safe_write import write_file
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.json.splice import splice
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value, dig
from sbtool.core.wording import join_present
from sbtool.documents.json_text import starts_like_json
from sbtool.documents.repair_report import PartStatus, Repaired, RepairedPart, RepairJob, RepairReport
from sbtool.documents.rules import added_faults
from sbtool.games.starbound.documents.record_rules import findings_of_name
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.repair.values import EarlierRecord, Mend, mend_record
from sbtool.games.starbound.rules.loading import ORDER_ID, faults_of
from sbtool.games.starbound.rules.player import uuid_by_name
from sbtool.games.starbound.rules.schema.common import UUID

_PART_ID_SIZE = 4


def repair_record(job: RepairJob, is_order: Callable[[str, Value], bool]) -> Repaired | None:
    """Mend the rejected values. None leaves it to a whole earlier copy.

    `is_order` tells by its name and content whether a JSON file is the order of the characters.
    """
    record = _read(job.source)
    if record and record.id == ORDER_ID and not is_order(job.source.name, record.content):
        return None
    if record is None or not (
        faults_of(record) or added_faults([], findings_of_name(record, job.source.path))
    ):
        return None
    if job.donor:
        raise UsageError(f"--donor does not help with {job.source.name}; a backup is named with --from")
    copies = [EarlierRecord(each.name, old) for each in job.backups if (old := _read(each))]
    named, renamings = _with_own_uuid(record, job.source.path, copies)
    if not (renamings or faults_of(record)):
        return None
    own = [each for each in copies if _may_be_copy(each.record, named)]
    mended, mends, left = mend_record(named, sorted(own, key=_time_played, reverse=True))
    mends = renamings + mends
    if left and job.backups:
        return None
    if left:
        problem = join_present(": ", format_path(left[0].steps) if left[0].steps else "", left[0].problem)
        hint = "name an earlier copy with --from, or correct it with `sbtool set`"
        raise FormatError(job.source.name, None, f"{problem}, and there is no safe default", hint)
    report = RepairReport(
        "json" if record.id == ORDER_ID else "SBVJ01",
        "value",
        lambda number: RepairedPart("value", key=format_path(mends[int.from_bytes(number)].steps)),
    )
    for number, mend in enumerate(mends):
        report.add(number.to_bytes(_PART_ID_SIZE), mend.outcome)
    report.changes = list(map(str, mends))
    report.warnings += [
        f"{each.source}: is no copy of {job.source.name}, so it is not used"
        for each in copies
        if each not in own
    ]
    if record.id == ORDER_ID:
        text = splice(job.source.read_all(), record.content, mended.content)
        return write_file(job.destination, text, read_json), report
    return sbvj.write(job.destination, mended), report


def _read(source: Source) -> Record | None:
    try:
        if source.head(len(sbvj.MAGIC)) == sbvj.MAGIC:
            return sbvj.read(source)
        return Record(ORDER_ID, None, read_json(source)) if starts_like_json(source) else None
    except FormatError:
        return None


def _with_own_uuid(
    record: Record, path: Path | None, copies: list[EarlierRecord]
) -> tuple[Record, list[Mend]]:
    """Give a character the uuid in its file's name, unless the file may hold someone else."""
    uuid = uuid_by_name(path)
    if UUID.check(uuid) or not isinstance(record.content, dict) or not findings_of_name(record, path):
        return record, []
    sources = (
        source
        for source, old in copies
        if dig(old.content, "uuid") == uuid and _is_same_character(old.content, record.content)
    )
    if source := next(sources, None):
        outcome = PartStatus("from_backup", source)
    elif UUID.check(dig(record.content, "uuid")):
        outcome = PartStatus("rebuilt", "was set to the file's name")
    else:
        return record, []
    return record._replace(content=record.content | {"uuid": uuid}), [Mend(("uuid",), uuid, outcome)]


def _is_same_character(old: Value, new: Value) -> bool:
    """Either may have been edited, but another character shares neither."""
    marks = (("identity", "name"), ("log", "playTime"))
    return any(dig(old, *mark) == dig(new, *mark) is not None for mark in marks)


def _may_be_copy(old: Record, record: Record) -> bool:
    uuid = dig(record.content, "uuid")
    return old.id == record.id and (bool(UUID.check(uuid)) or uuid == dig(old.content, "uuid"))


def _time_played(earlier: EarlierRecord) -> Value:
    """It is surer than the order in which the files were named."""
    seconds = dig(earlier.record.content, "log", "playTime")
    return seconds if isinstance(seconds, int | float) else 0
