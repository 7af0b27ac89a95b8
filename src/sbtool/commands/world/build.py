import click

from sbtool.commands._command import Command
from sbtool.commands._dumps import open_dump
from sbtool.commands._paths import INPUT
from sbtool.commands._writing import Output, writes_file
from sbtool.core.wording import count_text
from sbtool.output import streams


@click.command("build", cls=Command)
@click.argument("file", type=INPUT, metavar="JSON")
@writes_file
def command(file: str, output: Output) -> None:
    """Build a world from `world dump` JSON.

    When entities with unique ids have moved, come or gone, the indexes of those ids follow. A dump made with
    --only, or of a beta world, is refused.

    \b
    Examples:
      sbtool world dump garden.world > world.json
      sbtool world build world.json -o copy.world
    """
    from sbtool.games.starbound.formats.world.build import build_world

    with open_dump(file) as text:
        built = build_world(text, output.apart_from(text))
    for warning in built.warnings:
        streams.warn(warning)
    output.report(built.written, count_text(built.regions, "region"))
