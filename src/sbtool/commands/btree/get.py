import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.btree._keys import HexKey, other_root_option, require_pair
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.core.json.write import iter_json
from sbtool.games.starbound.documents.opening import open_database


@click.command("get", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("key", type=HexKey(), metavar="HEXKEY")
@click.option("--inflate", is_flag=True, help="Decompress the value.")
@click.option("--decode", is_flag=True, help="Decompress the value, and print it as JSON.")
@other_root_option
@writes_stdout
def command(file: str, key: bytes, inflate: bool, decode: bool, other_root: bool, output: Output) -> None:
    """Write one value as it is stored.

    If there is no such key, the exit code is 1.

    \b
    Examples:
      sbtool btree get garden.world 0000000000 --decode
      sbtool btree get garden.world 0100020003 --inflate -o tiles.bin
    """
    with reading(open_database(file, other_root)) as database:
        pair = require_pair(database.tree, key)
        if decode:
            output.send_text(iter_json(database.decode(pair)), database.source)
        else:
            output.send_binary([database.inflate(pair) if inflate else pair.value], database.source)
