import click

from sbtool.commands._options import INPUT
from sbtool.commands._writing import Output, writes_file
from sbtool.documents.detect import open_text
from sbtool.output import streams
from sbtool.output.units import count_text


@click.command("build")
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
    from sbtool.formats.starbound.world.build import build_world

    with open_text(file) as text:
        built = build_world(text, output.destination(text))
    for warning in built.warnings:
        streams.warn(warning)
    output.report(built.written, count_text(built.regions, "region"))
