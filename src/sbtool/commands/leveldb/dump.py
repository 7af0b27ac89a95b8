import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.leveldb._keys import world_argument
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.core.json.write import iter_json
from sbtool.games.minecraft.bedrock.documents.document import open_world
from sbtool.output.progress import tracked


@click.command("dump", cls=Command)
@world_argument
@writes_stdout
def command(world: str, output: Output) -> None:
    """Print every pair as JSON, values in base64.

    \b
    Examples:
      sbtool leveldb dump island -o island.json
    """
    with reading(open_world(world)) as document:
        pairs = tracked(document.open_database().pairs(on_damage=document.skip), "Dumping", "pairs")
        rows = ({"key": key.hex(), "value": value} for key, value in pairs)
        output.send_text(iter_json({"pairs": rows}), document.source)
