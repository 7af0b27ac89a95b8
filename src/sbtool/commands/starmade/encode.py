import click

from sbtool.commands._dumps import open_dump
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.files.safe_write import write_file
from sbtool.core.json.read import read_json
from sbtool.games.starmade.formats import lossless


@click.command("encode", cls=Command)
@click.argument("json", type=INPUT)
@writes_file
def command(json: str, output: Output) -> None:
    """Turn the JSON of `starmade dump` back into a StarMade file.

    Takes the dump of a tag file, a header, a logic file, a meta file or a template.

    \b
    Examples:
      sbtool starmade dump ENTITY_SHIP_Scout.ent -o ship.json
      sbtool starmade encode ship.json -o copy.ent
    """
    with open_dump(json) as source:
        destination = output.apart_from(source)
        kind, tree = lossless.from_json(read_json(source))
        data = kind.encode(tree)
        output.report(write_file(destination, data, verify=kind.load), kind.description)
