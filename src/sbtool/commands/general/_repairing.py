"""`repair` of a whole save folder."""

import os
from collections.abc import Sequence
from pathlib import Path

import click

from sbtool.commands.save._shared import open_store, print_json, report_change
from sbtool.core.errors import EXIT_NO, UsageError
from sbtool.core.files.canonical_paths import real_path
from sbtool.core.wording import count_text, first_few, join_present
from sbtool.documents.detect import folder_for_file
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.saves.folder.recognising import enclosing_folder, find_folder
from sbtool.saves.repair.folder import FileRepair, repair_folder
from sbtool.saves.transaction import Transaction

_SOURCES_SHOWN = 3


def repair_save_folder(
    path: Path, backups: Sequence[str], store_path: Path | None, as_json: bool, dry_run: bool
) -> None:
    for backup in backups:
        if not os.path.isdir(backup):
            raise UsageError(f"{backup}: is no folder", "for a folder, --from names a copy of that folder")
    with open_store(store_path, dry_run) as store:
        install = find_folder(path)
        if not (install or enclosing_folder(path)):
            raise folder_for_file(path)
        others = [found.path if (found := find_folder(Path(name))) else Path(name) for name in backups]
        is_itself = install is None or install.path == real_path(path)
        with Transaction(store, install.path if install and not is_itself else path) as transaction:
            mended = repair_folder(transaction, others)
            changed, folder = transaction.commit("repair", "before repairing"), transaction.folder
    if as_json:
        files = [each.to_json() for each in mended]
        print_json(store, {"folder": str(folder.path), "files": files, **changed.to_json()})
    else:
        for each in mended:
            _print(each, dry_run)
        if done := sum(each.report is not None for each in mended):
            what = f"{done:,} of {count_text(len(mended), 'damaged file')} in {folder.path}"
            report_change(store, changed, f"Repaired {what}", f"Would repair {what}")
        else:
            streams.say(f"Nothing in {path} {'can be repaired' if mended else 'is damaged'}")
    if any(each.status != "repaired" for each in mended):
        raise click.exceptions.Exit(EXIT_NO)


def _print(mended: FileRepair, dry_run: bool) -> None:
    def line(text: str) -> None:
        streams.write_line(printable(f"{mended.path}: {text}"))

    line(f"fault: {mended.problem}")
    if mended.report is None:
        line(f"left as it is: {mended.reason}")
        return
    report = mended.report
    troubles = [
        f"{count_text(report.counts[word], report.unit)} {word}"
        for word in ("uncertain", "lost")
        if report.counts[word]
    ]
    sources = first_few(mended.sources, _SOURCES_SHOWN)
    if report.unit == "file":
        way = f"replaced by {sources}"
    else:
        way = join_present(", and ", "rescued from its own parts", sources and f"filled in from {sources}")
    line(
        join_present(
            "; ",
            f"would be {way}" if dry_run else way,
            *troubles,
            "more may be lost" if report.lost_ranges else "",
        )
    )
    for warning in report.warnings:
        streams.warn(warning)
