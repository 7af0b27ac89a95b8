import click

from sbtool.commands._dumps import open_dump
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.wording import count_text
from sbtool.games.starbound.formats.btree.json_form import build_database
from sbtool.output import streams


@click.command("build", cls=Command)
@click.argument("file", type=INPUT, metavar="JSON")
@unchecked_option
@writes_file
def command(file: str, unchecked: bool, output: Output) -> None:
    """Build a BTreeDB5 file from `btree dump` JSON.

    The pairs may be in any order. A world that breaks a rule of the game is refused, unless the file that it
    replaces does too.

    \b
    Examples:
      sbtool btree dump garden.world | sbtool btree build - -o copy.world
    """
    from sbtool.games.starbound.documents.build_guard import BuildGuard

    with open_dump(file) as text:
        destination = output.apart_from(text)
        guard = BuildGuard(destination, unchecked)
        written, count = build_database(text, destination, guard.inspect)
    output.report(written, count_text(count, "pair"))
    for warning in guard.warnings:
        streams.warn(warning)
