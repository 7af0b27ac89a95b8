import functools
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import jobs_option, json_option, many_paths
from sbtool.commands.options.mods import mods_options
from sbtool.core.errors import EXIT_IO, EXIT_NO
from sbtool.core.wording import count_text, join_present
from sbtool.documents.check import Status, Verdict, check_target
from sbtool.documents.walk import find_targets, map_targets
from sbtool.ops.context import Context
from sbtool.ops.starbound.mod_choice import Mods
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.listing import print_json_line
from sbtool.output.presenter import Presenter
from sbtool.output.progress import clear_progress, tracked

_COLORS = {"fault": "red", "note": "yellow", "next": "cyan", "sound": "green"}
#: The formats whose names come from mods.
_NAMING_FORMATS = ("SBVJ01", "BTreeDB5")


@click.command("check", cls=Command)
@many_paths
@mods_options("Also hold Starbound saves against these mods: the game's folder, a folder of mods or a pak.")
@json_option
@jobs_option
def command(paths: tuple[str, ...], mods: Mods, as_json: bool, jobs: int | None) -> None:
    """Report every fault in files and folders.

    A fault is damage; a note is an oddity that the game lives with. In folders, files of no known format are
    skipped, and sound ones only counted. With --json, each file is one object on a line of its own.

    With --assets, each name in a Starbound save that no loaded mod defines is reported, with what the game
    will do about it. --without tells beforehand what removing a mod would cost.

    The exit code is 0 without faults, 1 with faults, and 4 if a file cannot be read.

    \b
    Examples:
      sbtool check garden.world hero.player
      sbtool check damaged.world
      sbtool check . --json
      sbtool check Starbound/storage --assets Starbound --without Glowworms
    """
    check: Callable[..., Verdict] = _with_mods(mods, paths, jobs) if any(mods) else check_target
    targets = find_targets(paths)
    check = functools.partial(check, jobs=jobs if len(targets) == 1 else 1)
    verdicts = tracked(map_targets(check, targets, jobs), "Checking", "files", len(targets))
    counts: Counter[Status] = Counter()
    starbound_save = None
    for verdict, target in zip(verdicts, targets, strict=True):
        if verdict.format in _NAMING_FORMATS:
            starbound_save = starbound_save or target.path
        counts[verdict.status] += 1
        if as_json:
            clear_progress()
            print_json_line(verdict.to_json())
        elif verdict.findings or target.named:
            clear_progress()
            _print(verdict)
    if not as_json:
        streams.say(_totals(counts))
        if starbound_save and not any(mods):
            _mention_assets(Path(starbound_save))
    if counts["unreadable"] or counts["damaged"]:
        raise click.exceptions.Exit(EXIT_IO if counts["unreadable"] else EXIT_NO)


def _with_mods(mods: Mods, paths: tuple[str, ...], jobs: int | None) -> Callable[..., Verdict]:
    from sbtool.games.starbound.mods.usage.checking import check_with_mods

    return functools.partial(check_with_mods, mods.load(Context(Presenter(None), jobs=jobs), paths))


def _mention_assets(save: Path) -> None:
    from sbtool.games.starbound.formats.assets.locate import install_of

    if install := install_of(save):
        streams.say(f'To check for what missing mods would break too, add --assets "{install}"')


def _print(verdict: Verdict) -> None:
    """A line for each finding, then one for each different next step."""

    def line(label: str, *parts: str) -> None:
        shown = streams.styled(label, fg=_COLORS[label], bold=True)
        streams.write_line(": ".join([printable(verdict.file), shown, *map(printable, filter(None, parts))]))

    if verdict.status == "sound":
        line("sound")
    for finding in verdict.findings:
        line(finding.severity, finding.place, finding.problem)
    for advice in dict.fromkeys(filter(None, (finding.advice for finding in verdict.findings))):
        line("next", advice)


def _totals(counts: Counter[Status]) -> str:
    statuses: tuple[Status, ...] = ("sound", "damaged", "unreadable")
    found = ", ".join(f"{counts[status]:,} {status}" for status in statuses if counts[status])
    checked = join_present(": ", f"Checked {count_text(counts.total() - counts['skipped'], 'file')}", found)
    return f"{checked}; skipped {counts['skipped']:,} of no known format" if counts["skipped"] else checked
