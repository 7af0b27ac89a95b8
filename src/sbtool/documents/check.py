"""Checking files of any format, and saying what to do about each fault."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from sbtool.core.errors import FormatError, RefusedError, describe_error
from sbtool.core.files.source import STDIN, STDIN_NAME, Source
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.detect import UnknownFormatError, identify, open_document
from sbtool.documents.findings import Finding
from sbtool.documents.walk import Target

Status = Literal["sound", "damaged", "unreadable", "skipped"]

_REPAIRABLE_FORMATS = ("BTreeDB5", "region")
_REPAIRABLE_NAME = re.compile(r"\.((ship|temp)?world|chunks)(\.bak\d*|(\.\d+)?\.fail)?$", re.IGNORECASE)
_SOUND_BUT_FAILED = Finding(
    "note",
    "",
    "the game set this file aside, yet it is sound; the cause is probably a version mismatch",
    "load it with the version of the game, and the mods, that wrote it, under its name without .<time>.fail",
)


class Verdict(NamedTuple):
    file: str
    #: None if the file did not open.
    format: str | None
    status: Status
    findings: list[Finding]

    def to_json(self) -> dict[str, Value]:
        return {**self._asdict(), "findings": [finding._asdict() for finding in self.findings]}


def check_target(target: Target) -> Verdict:
    """Check one file or blueprint folder. Whatever is wrong with it is in the verdict, and not raised."""
    name = STDIN_NAME if target.path == STDIN else target.path
    format_name, findings = None, []
    try:
        for item in _examine(target.path):
            if isinstance(item, Document):
                format_name = item.format
            else:
                findings.append(item)
    except FormatError as error:
        if isinstance(error, UnknownFormatError) and not target.named:
            return Verdict(name, None, "skipped", [])
        findings.append(Finding.from_error(error, name))
    except (OSError, RefusedError) as error:
        return Verdict(name, format_name, "unreadable", [_unreadable(error, name)])
    if any(finding.severity == "fault" for finding in findings):
        return Verdict(name, format_name, "damaged", _advised(findings, _general_advice(name, format_name)))
    if name.lower().endswith(".fail"):
        findings.append(_SOUND_BUT_FAILED)
    return Verdict(name, format_name, "sound", findings)


def backups_beside(path: str) -> list[str]:
    """The game's own backups of a file, newest first. OpenStarbound keeps them in a folder."""
    folder, name = os.path.split(path)
    pattern = re.compile(re.escape(name) + r"(?:\.bak(\d*)|_old)", re.IGNORECASE)
    found = []
    for place in (folder, os.path.join(folder, "backup")):
        try:
            matches = filter(None, map(pattern.fullmatch, os.listdir(place or os.curdir)))
        except OSError:
            continue
        found += [(int(match[1] or 0), os.path.join(place, match[0])) for match in matches]
    return [backup for _, backup in sorted(found)]


def _examine(path: str) -> Iterator[Document | Finding]:
    """The document, once it has opened, and the findings."""
    if path != STDIN and os.path.isdir(path):
        with open_document(path) as document:
            yield document
            yield from document.check()
        return
    with Source.open(path) as source:
        # A beta pak opens as a pak, and only if its container lets it.
        if source.head(2) == b"SB":
            from sbtool.games.starbound.documents.database_check import check_tree_pak

            yield from check_tree_pak(source)
        document = identify(source)
        yield document
        yield from document.check()


def _unreadable(error: OSError | RefusedError, name: str) -> Finding:
    cause = describe_error(error)
    advice = error.hint if isinstance(error, RefusedError) else None
    return Finding(
        "fault", "", cause.removeprefix(f"{name}: "), advice or "check the path and its permissions"
    )


def _general_advice(name: str, format_name: str | None) -> str:
    can_repair = format_name in _REPAIRABLE_FORMATS if format_name else _REPAIRABLE_NAME.search(name)
    advice = "`sbtool repair FILE -o OUT` rescues what is left" if can_repair else "restore it from a backup"
    backups = backups_beside(name)
    return f"{advice}; the game keeps {', '.join(backups)}" if backups else advice


def _advised(findings: list[Finding], advice: str) -> list[Finding]:
    """The findings, each once, with `advice` for the faults that have none of their own."""
    return [
        finding._replace(advice=finding.advice or advice) if finding.severity == "fault" else finding
        for finding in dict.fromkeys(findings)
    ]
