from typing import Any

import click

from sbtool.commands.base.command import chosen_style, subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import LISTING_STYLES, each_options
from sbtool.ops.context import Context
from sbtool.ops.general.reading import get_each, send_value
from sbtool.output.presenter import messages_last


@subcommand("get")
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("path", default="{}")
@click.option("--json", "as_json", is_flag=True, help="Print a lone string as JSON too.")
@click.option(
    "--all", "as_list", is_flag=True, help='Always print a list, of {"path", "value"} for each match.'
)
@each_options
@click.option("--format", "style", type=click.Choice(LISTING_STYLES), help="How --each lists its rows.")
def command(
    ctx: Context, as_json: bool, as_list: bool, each: bool, style: str | None, **arguments: Any
) -> None:
    """Print the value at a path.

    A lone string is printed bare and anything else as JSON, several matches as a list. If nothing is there,
    the exit code is 1. With --each, the files of a folder give a row for each match. Without PATH, or with
    {}, it is the whole file. `sbtool browse` shows which paths there are.

    \b
    Paths:
      a.b  a."odd name"   a key
      a[0]  a[-1]  a[]    the first, the last and every item
      a.*                 every member
      ..name              that key, at any depth
      a["text"]           the items that are this string
      a[{name:"x"}]       the items that have this in them; ..[{name:"x"}] at any depth
      a[?count>=5]        the items that compare so, with == != < <= > or >=

    \b
    Examples:
      sbtool get hero.player identity.name
      sbtool get level.dat Data.GameRules
      sbtool get garden.world 'entities[][{content:{name:"woodenchest"}}].content.items' --all
      sbtool get storage --each identity.name
    """
    if each:
        from sbtool.output.listing import print_rows

        style = chosen_style(style, as_json or (as_list and not style))
        with messages_last(ctx) as later:
            print_rows(get_each(later, **arguments), ("file", "path", "value"), style)
    elif style:
        raise click.UsageError("--format needs --each")
    else:
        send_value(ctx, as_json=as_json, as_list=as_list, **arguments)
