import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import Choices, jobs_option
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.core.json.write import iter_json
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.dump import PARTS, world_to_json
from sbtool.output.progress import progress


@click.command("dump", cls=Command)
@click.argument("file", type=INPUT)
@click.option(
    "--only",
    type=Choices(PARTS),
    metavar="PART,...",
    help=f"Leave the rest unread. Parts: {', '.join(PARTS)}.",
)
@jobs_option
@writes_stdout
def command(file: str, only: tuple[str, ...] | None, jobs: int | None, output: Output) -> None:
    """Print all of a world as JSON.

    \b
    Examples:
      sbtool world dump garden.world -o world.json
      sbtool world dump garden.world --only metadata,entities
    """
    with reading(open_world(file)) as document, progress("Dumping", None, " regions") as advance:
        dump = world_to_json(document.world, only or PARTS, advance, jobs)
        output.send_text(iter_json(dump), document.source)
