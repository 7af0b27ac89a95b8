"""The log of edits to single files, which tells an undo whether a file is still as its edit left it.

An edit's backup has the old bytes, and the log, in the data folder, the hash of the new ones.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import SbtoolError
from sbtool.core.files.long_paths import any_length
from sbtool.core.files.own_names import BACKUP_SUFFIX
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.saves.store import ownership
from sbtool.saves.store.location import data_folder
from sbtool.saves.store.marked_profile import marked_profile

_BACKUP_NAME = rf"(?s)(.+)\.(\d{{8}}-\d{{6}}(?:_\d+)?){re.escape(BACKUP_SUFFIX)}"
_LOG = "edits.jsonl"
_LARGEST_LOG = 1 << 20


class LoggedEdit(NamedTuple):
    #: The backup's absolute path.
    backup: str
    #: The hash of each file as the edit left it, by name; empty for one that it removed.
    after: dict[str, str]
    #: The name of the backup that this edit put back.
    undoes: str = ""
    #: The hash of the backup.
    before: str = ""
    #: What `profile_around` gave.
    profile: str = ""


def log_edit(written: Written, undoes: str = "") -> None:
    """Note what an edit in place has left. The edit is done, so nothing here may fail it."""
    assert written.backup is not None
    with contextlib.suppress(OSError, SbtoolError, RuntimeError):
        backup = logged_path(written.backup)
        files = [each.path.resolve() for each in (written, *written.companions)]
        after = {file.name: hash_of(file) for file in files}
        edit = LoggedEdit(str(backup), after, undoes, hash_of(backup), profile_around(backup))
        if files[0].stat().st_mtime_ns > backup.stat().st_mtime_ns:
            return  # Another program has written to it already.
        log = data_folder() / _LOG
        ownership.make_folder(log.parent)
        if log.exists() and log.stat().st_size > _LARGEST_LOG:
            write_file(Destination(log, force=True), log.read_bytes()[-_LARGEST_LOG // 2 :])
        with log.open("ab") as file:
            # The line break comes first, in case a full disk has cut the last line short.
            file.write(b"\n" + json.dumps(edit._asdict()).encode())
        ownership.give_to_owner_of_folder(log)


def logged_path(backup: Path) -> Path:
    """The spelling that the log has for a backup. Its own name may be too long to resolve on Windows."""
    return Path(any_length(backup.parent.resolve() / backup.name))


def edited_file(backup: Path) -> Path | None:
    """The file that `backup` is a backup of, if it is one."""
    match = re.fullmatch(_BACKUP_NAME, backup.name)
    return backup.with_name(match[1]) if match else None


def logged_edit(log: list[LoggedEdit], backup: Path) -> LoggedEdit:
    """Find the edit of a backup, by its name alone if its folder was moved or copied."""
    named = [edit for edit in reversed(log) if os.path.basename(edit.backup) == backup.name]
    own = [edit for edit in named if edit.backup == str(backup)]
    return next(iter(own or named[: len(named) == 1]), LoggedEdit(str(backup), {}))


def read_log() -> list[LoggedEdit]:
    edits = []
    with contextlib.suppress(OSError):
        for line in (data_folder() / _LOG).read_bytes().splitlines():
            with contextlib.suppress(ValueError, TypeError, RecursionError):
                edit = LoggedEdit(**json.loads(line))
                file = edited_file(Path(edit.backup))
                is_typed = list(map(type, edit)) == [str, dict, str, str, str]
                if (
                    is_typed
                    and file
                    and file.name in edit.after
                    and all(map(_is_plain_name, edit.after.keys() - {file.name}))
                ):
                    edits.append(edit)
    return edits


def profile_around(file: Path) -> str:
    """The profile that the save folder around a file holds, by its mark."""
    return next(filter(None, map(marked_profile, file.parents)), "default")


def _is_plain_name(name: str) -> bool:
    return name == Path(name).name and name not in ("", "..") and name.isprintable()


def hash_of(path: Path) -> str:
    """A quick hash that tells a file's versions apart; empty if it is not there."""
    import xxhash

    if not path.exists():
        return ""
    digest = xxhash.xxh3_128()
    with Source.open(path) as source:
        for chunk in source.chunks():
            digest.update(chunk)
    return digest.hexdigest()
