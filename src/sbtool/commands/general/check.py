from collections import Counter
from pathlib import Path

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import jobs_option, json_option, many_paths
from sbtool.commands.options.mods import mods_options
from sbtool.core.errors import EXIT_IO
from sbtool.core.escape import printable
from sbtool.core.files.source import STDIN_NAME
from sbtool.core.values import Value
from sbtool.core.wording import count_text, join_present
from sbtool.ops.context import Context
from sbtool.ops.general.checking import check
from sbtool.ops.result import Result
from sbtool.ops.starbound.assets import Mods
from sbtool.output import streams
from sbtool.output.progress import clear_progress

#: The formats whose names come from mods.
_NAMING_FORMATS = ("SBVJ01", "BTreeDB5")


@subcommand("check")
@many_paths
@mods_options("Also hold Starbound saves against these mods: the game's folder, a folder of mods or a pak.")
@json_option
@jobs_option
def command(ctx: Context, paths: tuple[str, ...], mods: Mods, as_json: bool) -> Result:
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
    counts: Counter[str] = Counter()
    named, starbound_save = {*paths, STDIN_NAME}, None
    for verdict in check(ctx, paths, mods):
        if verdict["format"] in _NAMING_FORMATS:
            starbound_save = starbound_save or verdict["file"]
        counts[verdict["status"]] += 1
        if as_json or verdict["findings"] or verdict["file"] in named:
            clear_progress()
            (_print_json if as_json else _print)(verdict)
    if not as_json:
        streams.say(_totals(counts))
        if starbound_save and not any(mods):
            _mention_assets(Path(starbound_save))
    if counts["unreadable"]:
        raise click.exceptions.Exit(EXIT_IO)
    return ctx.result(is_no=counts["damaged"] > 0)


def _mention_assets(save: Path) -> None:
    from sbtool.games.starbound.formats.assets.locate import install_of

    if install := install_of(save):
        streams.say(f'To check for what missing mods would break too, add --assets "{install}"')


def _print_json(verdict: dict[str, Value]) -> None:
    from sbtool.output.listing import print_json_line

    print_json_line(verdict)


def _print(verdict: dict[str, Value]) -> None:
    """Print a line for each finding, then one for each different next step."""

    def line(label: str, *parts: str) -> None:
        streams.write_line(": ".join([file, streams.label(label), *map(printable, filter(None, parts))]))

    file, findings = printable(verdict["file"]), verdict["findings"]
    if verdict["status"] == "sound":
        line("sound")
    for finding in findings:
        line(finding["severity"], finding["place"], finding["problem"])
    for advice in dict.fromkeys(filter(None, (finding["advice"] for finding in findings))):
        line("next", advice)


def _totals(counts: Counter[str]) -> str:
    statuses = ("sound", "damaged", "unreadable")
    found = ", ".join(f"{counts[status]:,} {status}" for status in statuses if counts[status])
    checked = join_present(": ", f"Checked {count_text(counts.total() - counts['skipped'], 'file')}", found)
    return f"{checked}; skipped {counts['skipped']:,} of no known format" if counts["skipped"] else checked
