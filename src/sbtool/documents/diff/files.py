"""Comparing two files or two folders, as rows for a listing."""

from __future__ import annotations

import filecmp
import itertools
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, Protocol, runtime_checkable

from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.files.source import require_one_stdin
from sbtool.core.pathtext import format_path
from sbtool.documents.base import Document
from sbtool.documents.detect import (
    UnknownFormatError,
    folder_for_file,
    is_plain_folder,
    open_document,
)
from sbtool.documents.diff.rows import Problem, Row, brief, diff_roots

_KINDS = ("added", "removed", "changed")


class FileDiff(NamedTuple):
    rows: list[Row]
    problems: list[Problem]


@runtime_checkable
class Archive(Protocol):
    """A document that is made by packing a folder, and so can be compared with one."""

    def packed_like(self, folder: Path) -> Document: ...


def diff_paths(
    old: str, new: str, problems: list[Problem], jobs: int | None = None, skip_backups: bool = False
) -> Iterator[Row]:
    """Every difference. Damage that does not stop the comparison is added to `problems`."""
    require_one_stdin([old, new])
    if is_plain_folder(old) and is_plain_folder(new):
        yield from _diff_files(old, new, problems, jobs, skip_backups)
        return
    if is_plain_folder(old) or is_plain_folder(new):
        folder, file = (old, new) if is_plain_folder(old) else (new, old)
        with open_document(file) as archive:
            if not isinstance(archive, Archive):
                raise folder_for_file(folder)
            packed = archive.packed_like(Path(folder))
            was, now = (packed, archive) if folder == old else (archive, packed)
            yield from diff_documents(was, now, problems)
        return
    with open_document(old) as first, open_document(new) as second:
        yield from diff_documents(first, second, problems)
    if os.path.isdir(old) and os.path.isdir(new):
        # A folder that is a document may hold other files too. Its listing has no column for their names.
        rows = _diff_files(old, new, problems, jobs, skip_backups)
        yield from ({**row, "summary": f"{row['file']}: {row['summary']}"} for row in rows)


def _diff_files(
    old: str, new: str, problems: list[Problem], jobs: int | None, skip_backups: bool
) -> Iterator[Row]:
    from sbtool.core.parallel import parallel_map
    from sbtool.documents.file_filter import is_game_backup

    pairs = [pair for pair in _pair_files(old, new) if not (skip_backups and is_game_backup(pair[0]))]
    for (name, _, _), found in zip(pairs, parallel_map(_diff_pair, pairs, jobs), strict=True):
        problems += found.problems
        yield from ({"file": name, **row} for row in found.rows)


def diff_documents(old: Document, new: Document, problems: list[Problem]) -> Iterator[Row]:
    was, now = old.value_tree(), new.value_tree()
    if type(was) is not type(now):
        yield _file_row("changed", f"a {old.description} -> a {new.description}")
        return
    was.adopt_names(now)
    now.adopt_names(was)
    yield from diff_roots(now, was.root, now.root, problems, now.sets)
    for key in {**was.envelope, **now.envelope}:
        before, after = was.envelope.get(key), now.envelope.get(key)
        if before != after:
            yield _file_row("changed", f"{key.replace('_', ' ')}: {brief(before)} -> {brief(after)}")
    problems += [*old.skipped, *new.skipped]


def count_by_file(rows: Iterable[Row], name: str) -> Iterator[Row]:
    """One row for each file. `name` is for the rows that name none."""
    for file, changes in itertools.groupby(rows, lambda row: row.get("file", name)):
        first = next(changes)
        counts = Counter(row["change"] for row in itertools.chain([first], changes))
        if counts.total() == 1 and first["path"] == format_path([]):
            kind = first["change"]
            summary = first["summary"] if kind == "changed" else f"{kind} as a whole"
        else:
            kind = "changed"
            summary = ", ".join(f"{counts[each]:,} {each}" for each in _KINDS if counts[each])
        yield {"file": file, "change": kind, **{each: counts[each] for each in _KINDS}, "summary": summary}


def _pair_files(old: str, new: str) -> list[tuple[str, str | None, str | None]]:
    from sbtool.documents.walk import is_shut_lock

    was, now = _files_by_name(old), _files_by_name(new)
    # A lock that a running game holds was passed over, and is neither added nor removed.
    shut = {
        name
        for name in was.keys() ^ now.keys()
        if any(is_shut_lock(os.path.join(top, name)) for top in (old, new))
    }
    return [(name, was.get(name), now.get(name)) for name in sorted({*was, *now} - shut)]


def _files_by_name(folder: str) -> dict[str, str]:
    from sbtool.documents.walk import find_targets

    inside = (path for path, _ in find_targets([folder]) if path != folder or is_plain_folder(path))
    return {Path(os.path.relpath(path, folder)).as_posix(): path for path in inside}


def _diff_pair(pair: tuple[str, str | None, str | None]) -> FileDiff:
    _, old, new = pair
    if old is None or new is None:
        return FileDiff([_file_row("added" if old is None else "removed", "the whole file")], [])
    problems: list[Problem] = []
    try:
        if os.path.isfile(old) and filecmp.cmp(old, new, shallow=False):
            return FileDiff([], [])
        with open_document(old) as first, open_document(new) as second:
            return FileDiff(list(diff_documents(first, second, problems)), problems)
    except UnknownFormatError:
        return FileDiff([_file_row("changed", "its bytes differ")], [])
    except (SbtoolError, OSError) as error:
        return FileDiff([_file_row("changed", "damaged")] if isinstance(error, FormatError) else [], [error])


def _file_row(kind: str, summary: str) -> Row:
    return {"change": kind, "path": format_path([]), "summary": summary}
