from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import json_option, many_paths
from sbtool.core.escape import printable
from sbtool.core.wording import count_text, first_few, size_text
from sbtool.ops.context import Context
from sbtool.ops.general.reading import Summary, info
from sbtool.output import streams
from sbtool.output.listing import print_json_line
from sbtool.output.summary import print_summary

_PLAYERS_SHOWN = 8


@subcommand("info")
@many_paths
@json_option
def command(ctx: Context, paths: tuple[str, ...], as_json: bool) -> None:
    """Summarise files of any known format, and Minecraft worlds.

    With --json, each file is one object on a line of its own.

    \b
    Examples:
      sbtool info garden.world hero.player
      sbtool info lantern.pak --json
      sbtool info valley
    """
    for summary in info(ctx, paths):
        (print_json_line if as_json else _print)(summary)


def _print(summary: Summary) -> None:
    title, dimensions = f"{summary.pop('file')}: {summary.description}", []
    if summary.is_java_world:
        dimensions = summary.pop("dimensions")
        names, size = first_few(summary.pop("player_names"), _PLAYERS_SHOWN), summary.pop("size_bytes")
        summary["players"] = f"{summary['players']}: {names}" if names else 0
        summary["chunks"] = f"{summary['chunks']:,}, {size_text(size)}"
    print_summary(title, summary)
    width = max((len(one["name"]) for one in dimensions), default=0)
    for one in dimensions:
        amounts = f"{count_text(one['chunks'], 'chunk')}, {size_text(one['size_bytes'])}"
        streams.write_line(printable(f"    {one['name']:{width}}  {amounts}, in {one['folder']}"))
