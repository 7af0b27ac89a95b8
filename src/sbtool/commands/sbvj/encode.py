import click

from sbtool.commands._dumps import open_dump
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.like import like_option, restore
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.json.read import parse_json, read_json
from sbtool.documents.detect import open_as
from sbtool.games.starbound.documents.record import RecordFile, encode_record_file
from sbtool.output import streams


@click.command("encode", cls=Command)
@click.argument("file", type=INPUT, metavar="JSON")
@like_option
@unchecked_option
@writes_file
def command(file: str, like: str | None, unchecked: bool, output: Output) -> None:
    """Write a record from its JSON.

    This is the exact inverse of `sbvj decode`, and takes what the game's make_versioned_json takes, comments
    too. A number with a dot or an exponent is a float, and any other is an integer.

    A character that breaks a rule of the game is refused, unless ORIGINAL or the file being replaced
    does too.

    \b
    Examples:
      sbtool sbvj decode hero.player | sbtool sbvj encode - -o copy.player
      sbtool sbvj decode hero.player -o hero.json
      sbtool sbvj encode hero.json --like hero.player -o edited.player
    """
    with open_dump(file) as text:
        if like is None:
            written, warnings = encode_record_file(read_json(text), output.apart_from(text), None, unchecked)
        else:
            with open_as(like, RecordFile, "a Starbound record") as original:  # type: ignore[type-abstract]
                value = restore(text, parse_json(b"".join(original.dump()).decode(), original.name))
                destination = output.destination(original.source)
                written, warnings = encode_record_file(value, destination, original, unchecked)
    output.report(written)
    for warning in warnings:
        streams.warn(warning)
