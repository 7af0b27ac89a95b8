from __future__ import annotations

import itertools
import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FOLDER, INPUT, INPUT_OR_FOLDER
from sbtool.commands.options.common import json_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.errors import EXIT_NO, FormatError
from sbtool.core.files.source import STDIN
from sbtool.core.json.write import iter_json
from sbtool.core.wording import count_text, first_few, position_text
from sbtool.documents.check import backups_beside
from sbtool.documents.detect import folder_for_file
from sbtool.documents.repair import repair, repair_whole_folder
from sbtool.documents.repair_report import Repaired, RepairedPart, RepairReport
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.progress import progress

_PLACES_SHOWN = 12
_RANGES_SHOWN = 6


@click.command("repair", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@click.option(
    "--from",
    "backups",
    type=INPUT_OR_FOLDER,
    multiple=True,
    metavar="BACKUP",
    help="An earlier copy, for what is gone. Repeat it for several, the newest first.",
)
@click.option(
    "--donor", type=INPUT, metavar="WORLD", help="Another world, for its metadata if FILE's is gone."
)
@click.option("--store", type=FOLDER, metavar="FOLDER", help="For a FOLDER: where its snapshots are kept.")
@json_option
@writes_in_place
def command(
    file: str, backups: tuple[str, ...], donor: str | None, store: Path | None, as_json: bool, output: Output
) -> None:
    """Rescue a damaged file, or all of them in a save folder.

    A FILE is never changed, and needs -o. A Starbound database or a Minecraft region is rescued part by part.
    For any other file, the newest sound one of the backups is taken. With -o, a Bedrock world becomes a
    new one, made of the tables and logs that survive.

    A save FOLDER is repaired in place, from the game's own backups and the store, after a snapshot of the
    damaged files. --dry-run shows the plan.

    The exit code is 0 if everything came back, 1 if something is uncertain, lost or left damaged, and 3 if
    nothing of a FILE could be rescued.

    \b
    Examples:
      sbtool repair headless.world -o rescued.world
      sbtool repair damaged.world --from damaged.world.bak1 -o whole.world --json
      sbtool repair island -o rescued-island
      sbtool repair storage --dry-run
    """
    is_folder = file != STDIN and os.path.isdir(file)
    if is_folder and donor:
        raise _not_one_file(file)
    if is_folder and output.path is None:
        from sbtool.commands.general._repairing import repair_save_folder

        repair_save_folder(Path(file), backups, store, as_json, output.dry_run)
        return
    if output.path is None:
        raise click.UsageError("missing option '-o' / '--output'")
    if store:
        streams.warn("--store is for a folder without -o; name other backups with --from")
    output.require_room_for_json(as_json)
    with progress("Rescuing", None, " pairs") as advance:
        written, report = _repaired(file, output, backups, donor, advance)
    unused = [] if backups else backups_beside(file)
    if as_json:
        names = {"file": file, "output": str(written.path), "backups_beside": unused}
        streams.write_text(iter_json({**names, **report.to_json()}))
    else:
        show = streams.say if output.is_stdout else streams.write_line
        for line in _lines(report):
            show(printable(line))
    output.report(written)
    for warning in itertools.chain(report.warnings, _next_steps(report, unused)):
        streams.warn(warning)
    raise click.exceptions.Exit(0 if report.is_complete else EXIT_NO)


def _repaired(
    file: str, output: Output, backups: Sequence[str], donor: str | None, advance: Callable[[int], object]
) -> Repaired:
    if file == STDIN or not os.path.isdir(file):
        for backup in filter(os.path.isdir, backups):
            raise folder_for_file(backup)
        return repair(file, output.destination(), backups, donor, advance)
    destination = output.destination() if output.is_stdout else output.folder(None)
    repaired = repair_whole_folder(Path(file), destination, backups, advance)
    if repaired is None:
        raise _not_one_file(file)
    return repaired


def _not_one_file(folder: str) -> FormatError:
    error = folder_for_file(folder)
    error.hint = "a save folder is repaired in place, without -o and --donor"
    return error


def _lines(report: RepairReport) -> Iterator[str]:
    if report.counts["recovered"] or report.unit != "file":
        yield f"recovered: {count_text(report.counts['recovered'], report.unit)}"
    for (status, reason), group in report.groups():
        if status != "recovered":
            parts = list(group)
            yield f"{status.replace('_', ' ')}: {count_text(len(parts), report.unit)} ({reason})"
            yield from _places(parts)
    for lost in report.lost_ranges[:_RANGES_SHOWN]:
        yield f"may be lost: anything else {lost.description}"
    if (more := len(report.lost_ranges) - _RANGES_SHOWN) > 0:
        yield f"may be lost: anything else in {count_text(more, 'more range')}"


def _places(parts: list[RepairedPart]) -> Iterator[str]:
    by_name = defaultdict(list)
    for part in parts:
        by_name[part.name].append(part)
    for name, group in by_name.items():
        places = [position_text(part.position) if part.position else part.key or "" for part in group]
        label = f"{name} of region" if group[0].key and group[0].position else name
        if name != "file":
            yield "  metadata" if name == "metadata" else f"  {label} {first_few(places, _PLACES_SHOWN, ' ')}"


def _next_steps(report: RepairReport, unused_backups: list[str]) -> Iterator[str]:
    if report.needs_metadata:
        yield (
            "the world's metadata is gone, and is needed before the game can load it: "
            "add --from BACKUP, or --donor WORLD of the same kind and size"
        )
    if unused_backups and not report.is_complete:
        yield f"the game keeps {', '.join(unused_backups)}; --from {unused_backups[0]} uses the newest"
