import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.btree._keys import other_root_option
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.core.json.write import iter_json
from sbtool.games.starbound.documents.opening import open_database
from sbtool.games.starbound.formats.btree.json_form import header_to_json, pairs_to_json
from sbtool.output.progress import tracked


@click.command("dump", cls=Command)
@click.argument("file", type=INPUT)
@other_root_option
@writes_stdout
def command(file: str, other_root: bool, output: Output) -> None:
    """Print every pair as JSON, values in base64.

    \b
    Examples:
      sbtool btree dump garden.world -o pairs.json
    """
    with reading(open_database(file, other_root)) as database:
        pairs = pairs_to_json(tracked(database.tree.pairs(), "Dumping", "pairs"))
        output.send_text(iter_json({**header_to_json(database.tree.header), "pairs": pairs}), database.source)
