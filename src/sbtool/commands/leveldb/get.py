import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.leveldb._keys import Key, require_value, world_argument
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.core.json.write import iter_json
from sbtool.games.minecraft.bedrock.documents.document import open_world
from sbtool.games.minecraft.formats.plain_json import to_plain


@click.command("get", cls=Command)
@world_argument
@click.argument("key", type=Key())
@click.option("--decode", is_flag=True, help="Print it as JSON: NBT decoded, and anything else in base64.")
@writes_stdout
def command(world: str, key: bytes, decode: bool, output: Output) -> None:
    """Write one value as it is stored.

    If there is no such key, the exit code is 1.

    \b
    Examples:
      sbtool leveldb get island '~local_player' --decode
      sbtool leveldb get island 00000000000000002f00 -o blocks.bin
    """
    with reading(open_world(world)) as document:
        value = require_value(document, key)
        if decode:
            output.send_text(iter_json(to_plain(document.world.decode(key, value))), document.source)
        else:
            output.send_binary([value], document.source)
