import click

from sbtool.commands._dumps import open_dump
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import jobs_option, unchecked_option
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.wording import count_text
from sbtool.output import streams


@click.command("build", cls=Command)
@click.argument("file", type=INPUT, metavar="JSON")
@unchecked_option
@jobs_option
@writes_file
def command(file: str, unchecked: bool, jobs: int | None, output: Output) -> None:
    """Build a world from `world dump` JSON.

    Each entity is stored in the region where it stands, and the indexes of unique ids follow. A dump made
    with --only, or of a beta world, is refused. So is a world that breaks a rule of the game, unless the file
    that it replaces does too.

    \b
    Examples:
      sbtool world dump garden.world -o world.json
      sbtool world build world.json -o copy.world
    """
    from sbtool.games.starbound.documents.build_guard import BuildGuard
    from sbtool.games.starbound.formats.world.build import build_world

    with open_dump(file) as text:
        destination = output.apart_from(text)
        guard = BuildGuard(destination, unchecked, jobs)
        built = build_world(text, destination, "edited" if unchecked else "all", guard.inspect, jobs)
    for move in built.moves:
        streams.say(str(move))
    output.report(built.written, count_text(built.regions, "region"))
    for warning in guard.warnings:
        streams.warn(warning)
