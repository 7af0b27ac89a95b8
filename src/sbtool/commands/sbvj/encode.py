import click

from sbtool.commands._command import Command
from sbtool.commands._dumps import open_dump
from sbtool.commands._like import like_option, restore
from sbtool.commands._paths import INPUT
from sbtool.commands._writing import Output, writes_file
from sbtool.core.json.read import parse_json, read_json
from sbtool.documents.detect import open_as
from sbtool.games.starbound.documents.record import RecordFile, encode_record_file


@click.command("encode", cls=Command)
@click.argument("file", type=INPUT, metavar="JSON")
@like_option
@writes_file
def command(file: str, like: str | None, output: Output) -> None:
    """Write a record from its JSON.

    This is the exact inverse of `sbvj decode`, and takes what the game's make_versioned_json takes, comments
    too. A number with a dot or an exponent is a float, and any other is an integer.

    \b
    Examples:
      sbtool sbvj decode hero.player | sbtool sbvj encode - -o copy.player
      sbtool sbvj decode hero.player | jq '.content.modeType = "casual"' > casual.json
      sbtool sbvj encode casual.json --like hero.player -o casual.player
    """
    with open_dump(file) as text:
        if like is None:
            output.report(encode_record_file(read_json(text), output.apart_from(text)))
            return
        with open_as(like, RecordFile, "a Starbound record") as original:  # type: ignore[type-abstract]
            value = restore(text, parse_json(b"".join(original.dump()).decode(), original.name))
            output.report(encode_record_file(value, output.destination(original.source)))
