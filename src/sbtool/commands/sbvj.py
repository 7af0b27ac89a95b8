from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import file_argument, like_option, unchecked_option
from sbtool.commands.options.output import writes_file, writes_stdout
from sbtool.ops.result import Result
from sbtool.ops.starbound.sbvj import decode, encode

command = click.Group(
    "sbvj",
    help="""Turn players and other Starbound records into JSON and back.

    \b
    Examples:
      sbtool sbvj decode hero.player -o hero.json
      sbtool sbvj encode hero.json -o copy.player
    """,
)


@subcommand("decode", command)
@file_argument
@writes_stdout
def decode_command(**arguments: Any) -> Result:
    """Print a record as JSON.

    The form is that of the game's dump_versioned_json. Files from before SBVJ01 give what is known of them,
    and their payload in base64.

    \b
    Examples:
      sbtool sbvj decode hero.player
      sbtool sbvj decode hero.player -o hero.json
    """
    return decode(**arguments)


@subcommand("encode", command)
@click.argument("file", type=INPUT, metavar="JSON")
@like_option
@unchecked_option
@writes_file
def encode_command(**arguments: Any) -> Result:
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
    return encode(**arguments)
